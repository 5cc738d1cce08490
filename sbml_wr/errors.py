"""The ways in which a request can fail without a fault of ours."""


class Error(Exception):
    """Base of every error that sbml-wr raises on purpose."""


class InputError(Error, ValueError):
    """A wrong call or an unreadable input."""


class Unsupported(Error):
    """The model is readable but outside what was asked for."""


class LimitReached(Error):
    """Work stopped at a limit or a solver failure, so nothing is known."""
