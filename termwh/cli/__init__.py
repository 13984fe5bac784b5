"""The command line: arguments in, one library call, text out. Commands import what they need when they run."""

import gc
import glob
import logging
import os
import pkgutil
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from termwh import __version__
from termwh.cli.output import choose_encodings, recognise_broken_pipes
from termwh.errors import TermwhError

INTERRUPTED = 130


class _Messages(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        with suppress(OSError):  # a build goes on though nobody reads its progress
            click.echo(record.getMessage(), err=True)


class _Commands(click.Group):
    """Turns every expected failure into a message and an exit status."""

    def main(self, *arguments: Any, **options: Any) -> Any:
        choose_encodings()  # before the arguments are read, since a complaint about them quotes them
        return super().main(*arguments, **options)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit):
            raise
        except BrokenPipeError:
            _discard_output()
            ctx.exit(0)
        except (Exception, KeyboardInterrupt) as error:
            if (verdict := _verdict(error)) is None:
                raise
            click.echo(verdict[0], err=True)
            try:
                click.echo(nl=False)  # flushes
            except BrokenPipeError:
                _discard_output()
            ctx.exit(verdict[1])


def _discard_output() -> None:
    """The reader, such as `head`, has had enough. Python would try it again on leaving, and exit with status 120."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _verdict(error: BaseException) -> tuple[str, int] | None:
    import duckdb

    from termwh.har import HarError

    cause: BaseException | None = error
    while cause is not None:
        # DuckDB wraps Ctrl-C in errors of its own, or swallows it and raises a bare RuntimeError.
        is_swallowed = isinstance(cause, RuntimeError) and str(cause) == "Query interrupted"
        if is_swallowed or isinstance(cause, KeyboardInterrupt | duckdb.InterruptException):
            return "Interrupted. The last good results stand.", INTERRUPTED
        cause = cause.__cause__ or cause.__context__
    if isinstance(error, TermwhError):
        return f"Error: {error}", error.exit_status
    if isinstance(error, HarError | OSError):
        return f"Error: {error}", 2
    if isinstance(error, MemoryError | duckdb.OutOfMemoryException):
        return "Error: out of memory. Aggregate further, or set memory_limit in termwh.toml.", 1
    if isinstance(error, duckdb.IOException | duckdb.SerializationException | duckdb.CatalogException):
        reason = str(error).splitlines()[0]
        return f"Error: the warehouse is damaged or has been altered. Move it away and build again. ({reason})", 2
    return None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="termwh")
@click.option("--verbose", "-v", is_flag=True, help="Show the time of every stage and SQL model.")
@click.option("--quiet", "-q", is_flag=True, help="Show no progress.")
def main(verbose: bool, quiet: bool) -> None:
    """Build, audit and simulate TERM multi-regional CGE databases.

    \b
    Start with:
      termwh init demo --example
      termwh build demo
    """
    logger = logging.getLogger("termwh")
    logger.handlers = [_Messages()]
    logger.setLevel(logging.DEBUG if verbose else logging.WARNING if quiet else logging.INFO)


def expand_wildcards(argument: str) -> list[str]:
    """The shells of Windows leave ~, * and ? to the program.

    Click's own expansion goes too far: it takes the folder run[1] for run1, and halves $$ and %% in paths and SQL.
    """
    if argument == "~" or argument.startswith(("~/", "~\\")):
        argument = str(Path.home()) + argument[1:]
    if "*" not in argument and "?" not in argument:
        return [argument]
    matches = glob.glob(argument.replace("[", "[[]"), recursive=True)  # noqa: PTH207, a pattern may be absolute
    return sorted(matches) or [argument]


def run() -> None:
    """The program's entry. Searching the libraries' million objects for cycles would take a tenth of a small build."""
    gc.set_threshold(300_000)
    # Every SQL statement needs the interpreter's lock several times, and by default may wait 5 ms for it each time.
    sys.setswitchinterval(0.001)
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "20")  # idle threads spin for 2^this cycles, by default 2^28
    arguments = sys.argv[1:]
    if os.name == "nt":
        recognise_broken_pipes()
        arguments = [word for argument in arguments for word in expand_wildcards(argument)]
    try:
        main(arguments)
    finally:
        gc.freeze()


def _add_commands() -> None:
    """Every command that a module of this package defines, other than those inside a group."""
    modules = [import_module(f"{__name__}.{module.name}") for module in pkgutil.iter_modules(__path__)]
    commands = [item for module in modules for item in vars(module).values() if isinstance(item, click.Command)]
    nested = [inner for group in commands if isinstance(group, click.Group) for inner in group.commands.values()]
    for command in commands:
        if command not in nested:
            main.add_command(command)


_add_commands()
