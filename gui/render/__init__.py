"""Blocks shown with Qt: widgets for the window, and painting for pictures and PDF."""
