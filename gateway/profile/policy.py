"""The choices in which one agency's handling of a text differs from another's."""

from typing import Annotated, Final

from pydantic import StringConstraints

from gateway.util.model import Model

DEFAULT_HOW_RECEIVED: Final = "X"
LONGEST_HOW_RECEIVED = 24

_Code = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=LONGEST_HOW_RECEIVED)
]


class Policy(Model):
    """The defaults must not change, because they also apply to stored profiles that have no policy."""

    how_received: _Code = DEFAULT_HOW_RECEIVED
    advised_on_transfer: bool = True
    refuse_media: bool = True
