"""The failures that the command line reports without a traceback."""


class JetstickError(Exception):
    """A failure whose message is meant for the user."""

    exit_status = 1


class InputError(JetstickError):
    """Bad input. The message names the file, the place and the cause."""

    exit_status = 2


class TargetError(JetstickError):
    """A target that cannot be started or reached. The message says what to do."""

    exit_status = 2


class RefusedError(JetstickError):
    """The controller understood a request and would not carry it out."""


class BoatWarning(UserWarning):
    """A valid boat file that describes a boat with a serious shortcoming."""
