"""The one kind of error that users are meant to see."""


class LvError(ValueError):
    """Bad input. The message names the cause and the remedy."""
