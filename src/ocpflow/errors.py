"""Errors whose message is written for the user. The command line prints them without a traceback."""


class InputError(ValueError):
    """The input cannot be used as given. Exit status 2."""


class RunError(RuntimeError):
    """Sound input, but the work could not be finished. Exit status 1."""
