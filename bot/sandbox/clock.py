"""The sandbox's time, which a test can move forward."""

import time


class Clock:
    def __init__(self) -> None:
        # Monotonic underneath, so that setting the machine's clock expires nothing.
        self._offset = time.time() - time.monotonic()

    def now(self) -> float:
        return time.monotonic() + self._offset

    def advance(self, seconds: float) -> None:
        self._offset += seconds
