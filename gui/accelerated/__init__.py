"""The parts of the Accelerated life view."""
