"""The window, its panels and plots, background jobs, and PDF and image export."""
