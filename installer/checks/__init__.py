"""Checks of the packages that can be made on Linux. `installer/verify.py` runs them."""
