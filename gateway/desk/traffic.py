"""How busy this node is with incoming texts, so that work which can wait gives way to them."""

import math
import time

_RUSH_TEXTS = 16  # waiting to be stored at one moment
_RUSH_LASTS_SECONDS = 0.3
_QUIET_AFTER_SECONDS = 0.5


class Traffic:
    """Enter it for as long as a text is being stored."""

    def __init__(self) -> None:
        self._in_hand = 0
        self._last_text = self._last_rush = -math.inf

    def __enter__(self) -> None:
        self._in_hand += 1
        self._last_text = time.monotonic()
        if self._in_hand >= _RUSH_TEXTS:
            self._last_rush = self._last_text

    def __exit__(self, *_: object) -> None:
        self._in_hand -= 1

    @property
    def rush(self) -> bool:
        """Texts are coming about as fast as they can be stored."""
        return time.monotonic() - self._last_rush < _RUSH_LASTS_SECONDS

    @property
    def quiet(self) -> bool:
        return time.monotonic() - self._last_text > _QUIET_AFTER_SECONDS
