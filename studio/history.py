"""Undo and redo for a text. Only what each step changed is kept, so a step costs little."""

from bisect import bisect_left
from collections import deque
from collections.abc import Iterator
from typing import Any

MOST_STEPS = 1000
_MOST_LETTERS = 16_000_000

Patch = tuple[int, int, str]
"""How many letters to keep at the start and at the end of a text, and what to put between."""


class History:
    """The present text, and the way to those before and after it."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.past: deque[Patch] = deque(maxlen=MOST_STEPS)
        self.future: deque[Patch] = deque()

    def push(self, text: str) -> None:
        """Take a step, unless nothing changed. That ends what could be redone."""
        if text != self.text:
            self.past.append(_patch(text, self.text))
            self.future.clear()
            self.text = text
            while len(self.past) > 1 and sum(len(each[2]) for each in self.past) > _MOST_LETTERS:
                self.past.popleft()

    def step(self, *, back: bool) -> bool:
        """Undo or redo, and tell whether there was anything to."""
        source, other = (self.past, self.future) if back else (self.future, self.past)
        if not source:
            return False
        text = _patched(self.text, source.pop())
        other.append(_patch(text, self.text))
        self.text = text
        return True

    def texts(self) -> Iterator[str]:
        """Yield the present text, then the earlier ones, latest first."""
        yield (text := self.text)
        for patch in reversed(self.past):
            yield (text := _patched(text, patch))

    def to_dict(self) -> dict[str, Any]:
        """Describe it as JSON data."""
        return {"text": self.text, "past": [*self.past], "future": [*self.future]}

    @staticmethod
    def from_dict(data: dict[str, Any]) -> "History":
        """Read what `to_dict` returns."""
        history = History(data["text"])
        history.past.extend(map(tuple, data["past"]))
        history.future.extend(map(tuple, data["future"]))
        return history


def _shared_start(first: str, second: str) -> int:
    sizes = range(1, min(len(first), len(second)) + 1)
    return bisect_left(sizes, True, key=lambda size: first[:size] != second[:size])


def _patch(source: str, result: str) -> Patch:
    start = _shared_start(source, result)
    end = _shared_start(source[start:][::-1], result[start:][::-1])
    return start, end, result[start : len(result) - end]


def _patched(text: str, patch: Patch) -> str:
    start, end, middle = patch
    return text[:start] + middle + text[len(text) - end :]
