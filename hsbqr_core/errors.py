"""The error that users are meant to read."""


class InputError(ValueError):
    """Bad data or settings. The message names the cause and what to change, as plain text."""
