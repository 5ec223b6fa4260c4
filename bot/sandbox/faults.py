"""Faults that a test orders for the bot's coming calls."""

import asyncio
from dataclasses import dataclass, field
from typing import Literal, get_args

from bot.sandbox.methods import METHODS

FaultKind = Literal["400", "403", "429", "500", "502", "hang", "drop", "delay"]


@dataclass(eq=False)
class Fault:
    method: str
    kind: FaultKind
    chat_id: int | None
    times: int | None
    after: bool
    seconds: float
    hits: int = 0
    struck: asyncio.Event = field(default_factory=asyncio.Event)

    def applies_to(self, method: str, chat_id: int | None) -> bool:
        return self.method in ("*", method) and self.chat_id in (None, chat_id)


class Faults:
    def __init__(self) -> None:
        self._faults: list[Fault] = []

    def add(
        self,
        method: str,
        kind: FaultKind,
        chat_id: int | None = None,
        times: int | None = 1,
        *,
        after: bool = False,
        seconds: float = 1,
    ) -> Fault:
        """Spoil the next `times` calls (None: all) of `method` ("*": any).

        With `after` the call takes effect first, and only its response is spoilt.
        `seconds` is a delay's length, or a 429's retry_after.
        """
        if method != "*" and method not in METHODS:
            raise ValueError(f"Unknown method {method!r}: use '*' or one of {', '.join(METHODS)}.")
        if kind not in get_args(FaultKind):
            raise ValueError(f"Unknown fault {kind!r}: use one of {get_args(FaultKind)}.")
        self._faults.append(Fault(method, kind, chat_id, times, after, seconds))
        return self._faults[-1]

    def clear(self) -> None:
        self._faults.clear()

    def take(self, method: str, chat_id: int | None) -> Fault | None:
        fault = next((fault for fault in self._faults if fault.applies_to(method, chat_id)), None)
        if fault:
            fault.hits += 1
            if fault.hits == fault.times:
                self._faults.remove(fault)
        return fault
