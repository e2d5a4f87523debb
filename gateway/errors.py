"""Expected failures that a user can fix. Each is shown as a message, never as a traceback."""


class SetupError(Exception):
    """A settings file, profile, database or port is wrong."""


class Rejection(Exception):
    """A request is rejected. `code` is for programs, and the message is for people."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


class Malformed(Rejection):
    """The request can't be parsed."""


class Invalid(Rejection):
    """The request parses, but a value in it is wrong."""


class Unauthenticated(Rejection):
    """There is no valid sign-in."""


class PasswordRequired(Unauthenticated):
    """A provider that uses HTTP Basic sends its password only after a 401 that asks for it."""


class Forbidden(Rejection):
    """The role or the signature is wrong."""


class NotFound(Rejection):
    """The resource does not exist, or this agency is not allowed to see it."""


class TooManyRequests(Rejection):
    """The request is throttled, and may succeed if retried shortly."""


class NotReady(Rejection):
    """This node is not fully operational right now."""


class Damaged(Rejection):
    """The requested data is stored, but can no longer be read."""


class RuleViolation(Rejection):
    """A dispatch rule blocks the command. If `overridable`, a command with a reason is allowed."""

    def __init__(self, code: str, message: str, *, rule: str, overridable: bool = False) -> None:
        super().__init__(code, message)
        self.rule = rule
        self.overridable = overridable


class DatabaseDown(Exception):
    """The database cannot be reached or written. The work can be retried."""


class SetupWarning(UserWarning):
    """A file can be used, but is probably not what was meant."""
