"""Finding files by name, the same way on every operating system."""

from pathlib import Path
from unicodedata import normalize

from termwh.errors import InputError, some_of, suggest

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".parquet", ".json", ".gz")

# A table often has its packed original or a map in GeoJSON beside it, so these count only where it has no other file.
_FALLBACKS = (".json", ".gz", ".csv.gz", ".tsv.gz", ".txt.gz", ".json.gz")


def find_table(folder: Path | str, stem: str) -> Path | None:
    """Return the one table file in the folder with this stem, whatever the case."""
    # The lock files of Excel (~$use.xlsx) and LibreOffice have other stems, so they never match.
    names = {_folded(stem + suffix) for suffix in (*SUFFIXES, *_FALLBACKS)}
    found = [path for path in _contents(Path(folder)) if _folded(path.name) in names and path.is_file()]
    found = [path for path in found if path.suffix.lower() not in _FALLBACKS] or found
    if len(found) > 1:
        raise InputError(
            f"{folder} has more than one {stem} table ({some_of(path.name for path in found)}); "
            "remove all but one, or name the file in the settings"
        )
    return found[0] if found else None


def resolve(folder: Path, name: str, setting: str) -> Path:
    """Return the file that a setting names, accepting backslashes and any letter case."""
    wanted = Path(name.strip().replace("\\", "/"))
    path = Path(wanted.anchor) if wanted.anchor else folder
    for part in wanted.parts[bool(wanted.anchor) :]:
        contents = _contents(path)
        alike = [entry for entry in contents if _folded(entry.name) == _folded(part)]
        if len(alike) > 1 and path / part not in alike:
            raise InputError(f'{setting}: "{part}" could be {some_of(entry.name for entry in alike)}; spell it exactly')
        if len(alike) != 1 and not _exists(path / part):
            raise InputError(f'{setting}: there is no "{part}" in {path}{suggest(part, (e.name for e in contents))}')
        path = alike[0] if len(alike) == 1 else path / part
    return path


def _folded(name: str) -> str:
    return normalize("NFC", name).casefold()


def _contents(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir())
    except OSError:
        return []


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:
        return False
