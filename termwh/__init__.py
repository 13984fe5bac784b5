"""TERM multi-regional CGE databases as a DuckDB warehouse.

The names in `__all__` are the whole public interface. They load on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.2.0"

if TYPE_CHECKING:
    from termwh.commands.aggregate import aggregate
    from termwh.commands.audit import audit
    from termwh.commands.build import build
    from termwh.commands.estimate import estimate_trade
    from termwh.commands.impact import impact
    from termwh.commands.simulate import simulate
    from termwh.errors import AuditError, InputError, SolveError, TermwhError
    from termwh.har import HarError, Header, read_har, write_har
    from termwh.warehouse.opening import connect

_HOMES = {
    "AuditError": "errors",
    "HarError": "har",
    "Header": "har",
    "InputError": "errors",
    "SolveError": "errors",
    "TermwhError": "errors",
    "aggregate": "commands.aggregate",
    "audit": "commands.audit",
    "build": "commands.build",
    "connect": "warehouse.opening",
    "estimate_trade": "commands.estimate",
    "impact": "commands.impact",
    "read_har": "har",
    "simulate": "commands.simulate",
    "write_har": "har",
}

__all__ = [
    "AuditError",
    "HarError",
    "Header",
    "InputError",
    "SolveError",
    "TermwhError",
    "aggregate",
    "audit",
    "build",
    "connect",
    "estimate_trade",
    "impact",
    "read_har",
    "simulate",
    "write_har",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'termwh' has no attribute {name!r}")
    return getattr(import_module(f"termwh.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
