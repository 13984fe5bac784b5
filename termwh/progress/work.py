"""The tree of open tasks: which of them the bar shows, how far that has come, and how long it will yet take."""

from bisect import bisect_right
from dataclasses import dataclass, field

_SECONDS_TO_COUNT = 0.5  # a younger task says nothing yet about the one around it
_MOST_ON_TRUST = 0.8  # of a part that is judged only by its time
_LEAST_FOR_AN_ESTIMATE = 0.02


@dataclass(eq=False)
class Work:
    label: str
    started: float
    thread: int
    parent: "Work | None" = None
    total: float = 0.0  # the weight of all its parts, if it has parts
    weight: float | None = None  # if it is a part of its parent
    children: list["Work"] = field(default_factory=list)  # those that are open
    said: float | None = None  # its share, if it tells that itself
    reached: float = 0.0  # a part's share when it was last looked at
    done_weight: float = 0.0
    done_seconds: float = 0.0
    moves: list[tuple[float, float]] = field(default_factory=list)  # the time and the share, whenever that changed

    def advance(self, share: float) -> None:
        self.said = share

    @property
    def parts(self) -> list["Work"]:
        return [child for child in self.children if child.weight is not None]

    @property
    def title(self) -> str:
        if self.label and self.weight is None:
            return ": ".join([self.label, *(part.label for part in self.parts[:1] if part.label)])
        return self.parent.title if self.parent else "Working"

    def leader(self, now: float) -> "Work":
        """The outermost task from here on that knows its share, or else the innermost that has lasted.

        Of tasks side by side it is the one that is furthest behind, since the others will have to wait for it.
        """
        if self.said is not None or self.total:
            return self
        leaders = [child.leader(now) for child in self.children if now - child.started >= _SECONDS_TO_COUNT]
        return min(leaders, key=lambda own: 2 if (share := own.share(now)) is None else share, default=self)

    def share(self, now: float) -> float | None:
        if self.total:
            running = sum((part.weight or 0) * self._share_of(part, now) for part in self.parts)
            return min((self.done_weight + running) / self.total, 1.0)
        return None if self.said is None else min(max(0.0, self.said), 1.0)

    def _share_of(self, part: "Work", now: float) -> float:
        """By the task that has taken most of its time, or else by the pace of the parts that are done."""
        inner, seconds = part.leader(now), now - part.started
        if now - inner.started >= seconds / 2 and (share := inner.share(now)):
            part.reached = share
        elif part.weight and self.done_seconds:
            expected = seconds / self.done_seconds * self.done_weight / part.weight
            part.reached = max(part.reached, min(expected, _MOST_ON_TRUST))
        return part.reached

    def seconds_left(self, share: float, now: float) -> float | None:
        """Counts down while the share stands still, and so is negative once the work is overdue."""
        moves = self.moves = self.moves or [(self.started, 0.0)]
        if share != moves[-1][1]:
            moves.append((now, share))
        if share < _LEAST_FOR_AN_ESTIMATE:
            return None
        moved = moves[-1][0]
        # The first third is left out, since quick parts and setting up are no guide to the pace.
        since, before = moves[bisect_right(moves, (self.started + (moved - self.started) / 3, 1.0)) - 1]
        if before >= share:
            since, before = moves[0]
        return (1 - share) * (moved - since) / (share - before) - (now - moved)
