"""Where several readings of a table balance equally, move to the one that means most."""

import numpy as np

from termwh.recognition.candidates import Candidate
from termwh.recognition.lines import SUPPLY_TERMS


def refine(candidate: Candidate) -> None:
    _prefer_kinds(candidate)
    _prefer_wholes(candidate)
    _turn_rows_of_supply(candidate)


def _prefer_kinds(candidate: Candidate) -> None:
    """A line that balances may still be the sum of others, far away, that tell more kinds apart."""
    lines = candidate.lines

    def kinds(signs: np.ndarray) -> int:
        return len({(line.side, line.term) for line, sign in zip(lines, signs, strict=True) if sign})

    for line in candidate.counted("column") + candidate.counted("row"):
        signs = candidate.signs
        # What is left of these two would be guessed, so it is better to ask what the parts are.
        is_rough = line.term in ("value_added", "capital_formation")
        is_free = [own is not line and (own.is_known or (is_rough and not own.term)) for own in lines]
        other = candidate.search(signs * [own is not line for own in lines], is_free)
        slack = 1e-3 * np.abs(line.values).sum()
        if candidate.gap_of(other) <= candidate.gap_of(signs) + slack and kinds(other) > kinds(signs):
            candidate.set_signs(other)


def _prefer_wholes(candidate: Candidate) -> None:
    """Rows such as c.i.f./f.o.b. may have an entry under all exports, and none under their parts."""
    for whole in candidate.lines:
        if whole.side == "column" and whole.term in ("households", "exports") and not whole.sign:
            parts = [line for line in candidate.counted("column", whole.term) if line.block is whole.block]
            gap = np.abs(sum(line.values for line in parts) - whole.values).sum()
            beyond = np.delete(
                np.abs(whole.block.values),
                candidate.products[whole.block][candidate.products[whole.block] >= 0],
                axis=0,
            )
            has_more = (beyond[:, whole.at] > 0).sum() > beyond[:, [line.at for line in parts]].any(axis=1).sum()
            if parts and gap < 0.002 * np.abs(whole.values).sum() and has_more:
                whole.sign = 1
                for line in parts:
                    line.sign = 0


def _turn_rows_of_supply(candidate: Candidate) -> None:
    """Below its output, a symmetric table may go on with each product's imports, taxes and margins."""
    use = candidate.use
    users = [line.at for line in candidate.counted("column") if line.block is use and line.direction > 0]
    rows = [line for line in candidate.counted("row", *SUPPLY_TERMS, "vat") if line.block is use]
    rows = [line for line in rows if not use.values[line.at, users].any()]
    outputs = [line.values for line in candidate.lines if line.side == "row" and not line.sign]
    choices = [*(rows[first:] for first in range(len(rows))), [line for line in rows if line.term == "imports"]]
    for chosen in filter(None, choices if candidate.is_symmetric else ()):
        beyond = np.sum([line.sign * line.values for line in chosen], axis=0)
        if any(np.abs(candidate.costs - beyond - own).sum() < 0.1 * np.abs(beyond).sum() for own in outputs):
            turned = use.transposed()
            candidate.products[turned] = candidate.industries[use]
            for line in chosen:
                line.block, line.side = turned, "column"
                line.term = "taxes" if line.term == "vat" else line.term
            return
