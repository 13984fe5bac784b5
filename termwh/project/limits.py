"""How much memory and how many cores a command may use, by the settings and by the machine."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

import duckdb

from termwh.engine.database import Connection
from termwh.project.machine import container_cores, container_memory, machine_cores, machine_memory
from termwh.project.settings import ResourcesSection, parse_bytes

_Done = TypeVar("_Done")

_USABLE_SHARE = 0.8
# Python, the kernels and a batch of trade matrices live outside DuckDB's limit.
_OUTSIDE_DUCKDB = 700_000_000
_LEAST_FOR_DUCKDB = 300_000_000
_CACHE_TO_KEEP = 32_000_000


@dataclass(frozen=True)
class Limits:
    memory: int  # bytes, for the whole command
    memory_owner: str  # who allows that much, for messages
    cores: int
    scheduler: str = ""
    are_cores_set: bool = False

    @property
    def is_memory_set(self) -> bool:
        return self.memory_owner == "memory_limit"


def limits_of(resources: ResourcesSection) -> Limits:
    """A setting may ask for more than the machine has, but not for more than a container allows."""
    container = container_memory()
    wanted = parse_bytes(resources.memory_limit, "memory_limit") if resources.memory_limit else None
    if wanted is not None and wanted <= container:
        memory, owner = wanted, "memory_limit"
    elif wanted is not None or container < machine_memory():
        memory, owner = int(_USABLE_SHARE * container), "this container"
    else:
        memory, owner = int(_USABLE_SHARE * machine_memory()), "this machine"
    cores = int(min(resources.threads or machine_cores(), container_cores()))
    return Limits(memory, owner, cores, resources.scheduler, bool(resources.threads))


def apply_limits(connection: Connection, limits: Limits) -> Connection:
    connection.execute(f"set threads = {limits.cores}")
    limit_memory(connection, limits.memory)
    return connection


def limit_memory(connection: Connection, memory: int) -> None:
    """Give DuckDB its part of a command's memory. Beyond that it spills to disk."""
    connection.execute(f"set memory_limit = '{_part_for_duckdb(memory)}B'")


def _part_for_duckdb(memory: int) -> int:
    return min(memory, max(_LEAST_FOR_DUCKDB, int(_USABLE_SHARE * (memory - _OUTSIDE_DUCKDB))))


def empty_cache(connection: Connection, limits: Limits) -> None:
    """DuckDB keeps every block that it has read or written until it meets its limit. No query may be running."""
    with suppress(duckdb.OutOfMemoryException):
        connection.execute(f"set memory_limit = '{_CACHE_TO_KEEP}B'")
    limit_memory(connection, limits.memory)


def with_small_cache(connection: Connection, limits: Limits, size: int, work: Callable[[], _Done]) -> _Done:
    """Do work that reads much only once. If `size` bytes prove too few, it is done again with all that are allowed."""
    try:
        with suppress(duckdb.OutOfMemoryException):
            connection.execute(f"set memory_limit = '{min(size, _part_for_duckdb(limits.memory))}B'")
            return work()
    finally:
        limit_memory(connection, limits.memory)
    return work()
