"""Sets of labels, matched without regard to case."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from termwh.errors import some_of, suggest
from termwh.har import har_names
from termwh.har.stable_names import StableNames, digest_name


def fold(label: str) -> str:
    """The form in which labels are compared. A Mac and a PC may compose the same accents differently."""
    return unicodedata.normalize("NFC", label).strip().casefold()


class LabelSet:
    """Labels in order, each in the spelling that came first."""

    def __init__(self, key: str, labels: Iterable[str], origin: str, titles: Mapping[str, str] = {}) -> None:
        self.key = key
        self.origin = origin
        self.titles = titles  # what the user calls a label in full, from which its HAR name may come
        self._spellings: dict[str, str] = {}
        self.repeats: list[str] = []
        for label in labels:
            if fold(label) in self._spellings:
                self.repeats.append(label)
            self._spellings.setdefault(fold(label), label)
        self.labels = list(self._spellings.values())

    @cached_property
    def _by_har_name(self) -> dict[str, str]:
        """Every name under which this or an earlier termwh may have exported a label."""
        labels = self.labels
        namings = (
            map(digest_name, labels),
            har_names(labels).values(),
            StableNames([labels], titles=self.titles).of(labels),
        )
        return {fold(name): label for names in namings for name, label in zip(names, labels, strict=True)}

    def match(self, label: str, *, from_har: bool = False) -> str | None:
        """This set's spelling of a label. A HAR file may also use the short name that termwh exports."""
        found = self._spellings.get(fold(label))
        return self._by_har_name.get(fold(label)) if found is None and from_har else found

    def repeat_fault(self) -> str:
        pairs = some_of(f'"{label}" repeats "{self.match(label)}"' for label in self.repeats)
        return f"{self.origin}: {pairs}. Case does not tell labels apart; give each {self.key} a label of its own."

    def mismatch(self, where: str, given: Sequence[str], *, from_har: bool = False, complete: bool = False) -> str:
        """Describe the labels that only one side has, or return "" where `given` is acceptable."""
        matches = {label: self.match(label, from_har=from_har) for label in given}
        unknown = [label for label, found in matches.items() if found is None]
        found = set(matches.values())
        unused = [label for label in self.labels if label not in found]
        if not unknown:
            lacking = f"{where}: nothing is given for {self.key} {some_of(unused)}, which {self.origin} has. Add it."
            return lacking if complete and unused else ""
        listed = some_of((f'"{label}"{self._hint(label, unused)}' for label in unknown[:50]), most=12)
        others = f" Only there: {some_of(unused, most=12)}." if unused else ""
        return f"{where}: unknown {self.key} {listed}; not in {self.origin}.{others} Use the same labels in both."

    def _hint(self, label: str, unused: list[str]) -> str:
        unpadded = [known for known in self.labels if known.lstrip("0") == label.lstrip("0")]
        if unpadded:
            return f' (did you mean "{unpadded[0]}"? Spreadsheets drop leading zeros)'
        return suggest(label, unused, cutoff=0.75) or suggest(label, self.labels)
