"""The bar as one line of a terminal. It takes only ASCII and the carriage return, which every console knows."""

import math
import os
import unicodedata
from contextlib import suppress
from typing import TextIO

_WIDEST_BAR, _NARROWEST_BAR, _LEAST_LABEL = 24, 8, 12
_ROOM_FOR_TIMES = len("100% 10:00, about 10 min left")
_SECONDS_OF_GRACE = 1
_ECHO = len("^C")  # which the terminal itself adds to the line


class TerminalLine:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._used = 0  # columns

    def draw(self, label: str, share: float | None, elapsed: float, left: float | None) -> None:
        encoding = getattr(self._stream, "encoding", None) or "ascii"
        label = "".join(letter if letter.isprintable() else " " for letter in label)
        label = label.encode(encoding, "replace").decode(encoding)
        # A line that reaches the last column wraps on Windows, and can then not be drawn over.
        room = self._columns() - 1 - _ECHO
        text = _cut(_layout(label, share, elapsed, left, room), room)
        covered, self._used = min(self._used, room), _width(text)
        self._write(f"\r{text}{' ' * (covered - self._used)}")
        self._used = max(covered, self._used)

    def erase(self) -> None:
        if self._used:
            self._write(f"\r{' ' * min(self._used + _ECHO, self._columns() - 1)}\r")
            self._used = 0

    def _columns(self) -> int:
        try:
            return os.get_terminal_size(self._stream.fileno()).columns or 80
        except (OSError, ValueError):
            return 80

    def _write(self, text: str) -> None:
        with suppress(OSError, ValueError):  # the work goes on though its terminal has gone
            self._stream.write(text)
            self._stream.flush()


def _layout(label: str, share: float | None, elapsed: float, left: float | None, room: int) -> str:
    """Where room is short the label gives way first, then the bar, and then the time that has passed."""
    if share is None:
        return f"{_shortened(label, room - len(_clock(elapsed)) - 1)} {_clock(elapsed)}".lstrip()
    percent, estimate = f"{min(int(100 * share), 99):2}%", _estimate(left)
    times = ", ".join(filter(None, [f"{percent} {_clock(elapsed)}", estimate]))
    spare = room - max(len(times), _ROOM_FOR_TIMES) - 1  # so that the bar keeps its size as the times change
    cells = min(_WIDEST_BAR, max(_NARROWEST_BAR, spare - _width(label) - 3))
    if spare - cells - 3 >= min(_LEAST_LABEL, _width(label)):
        filled = int(cells * share)
        return f"{_shortened(label, spare - cells - 3)} [{'#' * filled}{'-' * (cells - filled)}] {times}"
    if len(times) > room:
        return f"{percent} {estimate.removeprefix('about ')}"
    return f"{_shortened(label, spare)} {times}".lstrip()


def _estimate(left: float | None) -> str:
    """No more exact than it can be, and never zero."""
    if left is None:
        return ""
    if left < -_SECONDS_OF_GRACE:
        return "taking longer"
    if left <= 90:
        step = 1 if left <= 20 else 5
        return f"about {max(1, step * math.ceil(left / step))} s left"
    return f"about {left / 60:.0f} min left" if left <= 5400 else f"about {left / 3600:.1f} h left"


def _clock(seconds: float) -> str:
    minutes, rest = divmod(int(seconds), 60)
    return f"{minutes}:{rest:02}" if minutes < 60 else f"{minutes // 60}:{minutes % 60:02}:{rest:02}"


def _shortened(label: str, room: int) -> str:
    if _width(label) <= room:
        return label
    return f"{_cut(label, room - 3)}..." if room > 5 else ""


def _cut(text: str, room: int) -> str:
    text = text[: max(room, 0)]
    while text and _width(text) > room:
        text = text[:-1]
    return text


def _width(text: str) -> int:
    spacing = (letter for letter in text if not unicodedata.combining(letter))
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in spacing)
