"""The one exception that means "the input is at fault"."""


class InputError(ValueError):
    """Data or an option that cannot be used. The message is written for the user and names the cause."""
