"""The errors that reach users, each with the exit status of the command line."""

import math
from collections.abc import Iterable
from difflib import get_close_matches


class TermwhError(Exception):
    """A failure with a message that is complete without a traceback."""

    exit_status = 1


class InputError(TermwhError, ValueError):
    """Bad input or usage. Each fault names the file, the cell or label, and the remedy."""

    exit_status = 2

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        if len(self.faults) == 1:
            return self.faults[0]
        return "\n".join([f"{len(self.faults)} faults in the input:", *(f"- {fault}" for fault in self.faults)])


class NewerFormatError(InputError):
    """A warehouse that only a later termwh can read."""


class AuditError(TermwhError):
    """Data that does not balance, or cannot be made to."""


class SolveError(TermwhError):
    """A simulation without a trustworthy solution."""


def suggest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str:
    """Return ' (did you mean "X"?)' for the closest known word, or nothing."""
    spellings = {candidate.casefold(): candidate for candidate in known}
    close = get_close_matches(word.casefold(), spellings, n=1, cutoff=cutoff)
    return f' (did you mean "{spellings[close[0]]}"?)' if close else ""


def some_of(items: Iterable[str], most: int = 8) -> str:
    """Join the first few items, and count the rest."""
    listed = list(items)
    shown = ", ".join(listed[:most])
    return shown if len(listed) <= most else f"{shown} and {len(listed) - most} more"


def money(amount: float | None) -> str:
    """An amount as people write it: 6,819,115,200 or 28.1, and never with an exponent."""
    if amount is None:
        return ""
    if abs(amount) >= 1e5 or not math.isfinite(amount):
        return f"{amount:,.0f}"
    decimals = 5 - math.floor(math.log10(abs(amount))) if amount else 1
    return f"{amount:z,.{min(decimals, 12)}f}".rstrip("0").rstrip(".")


def about(amount: float) -> str:
    """An amount in whole units, or to three digits if it is small."""
    return money(round(amount) if abs(amount) >= 1000 else float(f"{amount:.3g}"))
