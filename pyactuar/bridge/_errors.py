"""What can go wrong on the way to R."""


class RError(RuntimeError):
    """R stopped with an error."""


class RUnavailableError(RuntimeError):
    """R cannot answer: it, rpy2, a package or a recording is missing. The message has the fix."""


class RWarning(RuntimeWarning):
    """A warning given by R."""
