"""The one thing to ask the user, where a table cannot be read without an answer."""

import numpy as np

from termwh.errors import money, some_of
from termwh.recognition.drafting import SettingsDraft
from termwh.recognition.lines import Line
from termwh.recognition.roles import Meaning
from termwh.schema.inputs import USER_ROLES


def question_about(meaning: Meaning, draft: SettingsDraft) -> str:
    candidate = meaning.candidate
    if not candidate.balances:
        gaps, labels = candidate.gaps, [*draft.commodities.labels, *draft.industries.labels]
        if len(gaps) == len(draft.commodities.labels) + 1:
            labels[len(gaps) - 1] = "all industries"
        worst = int(np.abs(gaps).argmax())
        side = "supply and use of" if worst < len(draft.commodities.labels) else "costs and output of"
        lacks_supply = candidate.is_symmetric and not meaning.having("column", "imports") and not meaning.is_domestic
        question = "Is a part of the table missing?"
        if candidate.has_few_gaps:
            question = f"Is a cell of {labels[worst]} wrong?"
        elif lacks_supply:
            question = "Is the supply table of the same year missing?"
        return (
            f"{question} No reading of the table balances: at best, the {side} {labels[worst]} "
            f"differ by {money(abs(gaps[worst]))}, and all gaps come to {candidate.relative_gap:.1%} of output. "
            "Put that right, delete termwh.toml and run init again. Or let the build explain the gaps."
        )
    if unknown := draft.unknown_labels():
        listed = some_of((_described(meaning, label, line) for label, line in unknown), 20)
        return (
            f"What {'is' if len(unknown) == 1 else 'are'} {listed}? The table needs "
            f"{'it' if len(unknown) == 1 else 'each'}, so list it under its role in [supply_use]."
        )
    if meaning.is_domestic and meaning.having("column", "imports"):
        return "Do the purchases in the table include imports? It balances only with both a row and a column of them."
    for line in meaning.final_incomes[:1]:
        paid = money(meaning.paid_by(line, *USER_ROLES).sum())
        return (
            f'Which industry pays the {paid} of "{line.caption}" that stands under final demand? In TERM only '
            "industries add value, so give it a sector of its own, in a copy of the table."
        )
    return _about_output(meaning, draft)


def _described(meaning: Meaning, label: str, line: Line) -> str:
    name = line.block.axis(line.side).name(line.at)
    return f'the {line.side} "{label}" ({f"{name}: " * (name not in label)}{money(meaning.total(line))})'


def _about_output(meaning: Meaning, draft: SettingsDraft) -> str:
    """A wrong cell on the diagonal of a symmetric table upsets no balance, and shows only against the stated output."""
    candidate = meaning.candidate
    costs = candidate.costs
    for line in candidate.lines if candidate.is_symmetric else ():
        is_off = np.abs(line.values - costs) > 0.01 * np.abs(costs) + 1e-4 * costs.sum()
        if line.term == "output" and line.block is candidate.use and 0 < is_off.sum() <= 0.35 * len(costs):
            worst = int(np.abs(line.values - costs).argmax())
            return (
                f"Is the cell where {draft.commodities.labels[worst]} buys from itself right? That sector's costs add "
                f'up to {money(costs[worst])}, but "{line.caption}" has {money(line.values[worst])}. A build takes '
                "the costs as its output."
            )
    return ""
