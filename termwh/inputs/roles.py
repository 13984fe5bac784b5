"""What [supply_use] says of the rows and columns of a national table that are not sectors."""

import re
from collections.abc import Collection

import pandas as pd

from termwh.inputs.labels import LabelSet, fold
from termwh.project.settings import SupplyUseSection
from termwh.schema.inputs import ROW_ROLES, USER_ROLES, VALUATION_ROLES

ROLES = (*dict.fromkeys((*USER_ROLES, *ROW_ROLES, *VALUATION_ROLES)), "ignore")


class Roles:
    """A label such as "exports" or "Cif/fob" speaks for itself."""

    def __init__(self, settings: SupplyUseSection) -> None:
        self.listed = [(role, label) for role in ROLES for label in getattr(settings, role)]
        self.named = {fold(label): role for role, label in self.listed}
        self.subtracted = {fold(label) for label in settings.subtract}

    def of(self, label: str, allowed: Collection[str] = ROLES) -> str:
        role = self.named.get(fold(label), re.sub(r"[\s./-]+", "_", fold(label)))
        return role if role in allowed else ""

    def is_listed(self, label: str) -> bool:
        return fold(label) in self.named

    def column(self, labels: pd.Series, allowed: Collection[str], members: LabelSet | None = None) -> pd.Series:
        """Each label's role; "" for the members of a set, and for unknown labels."""
        found = {label: "" if members and members.match(label) else self.of(label, allowed) for label in set(labels)}
        return labels.map(found).astype(object)
