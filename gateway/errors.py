"""Failures that are a person's to mend, so they are shown as a sentence and never as a traceback."""


class SetupError(Exception):
    """A settings file, profile, database or port is wrong."""


class Rejection(Exception):
    """A request is turned down. `code` is for programs, the message for people."""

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
    """There is no such thing, or none that this agency may know of."""


class TooManyRequests(Rejection):
    """The same may work in a moment."""


class NotReady(Rejection):
    """This node can't do its whole job just now."""


class Damaged(Rejection):
    """What is asked for is stored, but can no longer be read."""


class RuleViolation(Rejection):
    """A rule stands in the way. An overridable one yields to a command that carries a reason."""

    def __init__(self, code: str, message: str, *, rule: str, overridable: bool = False) -> None:
        super().__init__(code, message)
        self.rule = rule
        self.overridable = overridable
