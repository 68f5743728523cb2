"""Spreadsheets in; project files and reports out. No Qt."""
