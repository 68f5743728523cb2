"""The parts of the Simulate view."""
