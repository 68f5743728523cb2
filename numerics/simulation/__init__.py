"""Simulation studies: draw many samples from a known model, fit and test them, and count what happens."""
