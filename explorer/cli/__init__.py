"""The `transit-explorer` command (docs/reference/command.md)."""

import io
import os
import sys
from typing import NoReturn

FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130


def main(arguments: list[str] | None = None) -> None:
    """Run the command with `arguments`, by default the process's own, and exit with its status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console may have no θ or →
    try:
        _run(arguments)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except MemoryError:
        _fail("There is not enough memory to start. Close other programs.", FAILED)


def _run(arguments: list[str] | None) -> None:
    """Run the command, and turn bad input or a lack of memory or disk into a message and a status."""
    # Importing takes a second or two, in which Ctrl+C has to work as well.
    from explorer.cli.commands import commands
    from solver_core import TransitError, shortage

    try:
        try:
            commands(arguments, prog_name="transit-explorer")
        finally:
            _flush_results()
    except TransitError as error:
        _fail(str(error), BAD_INPUT)
    except (MemoryError, OSError, RuntimeError) as error:
        message = shortage(error)
        if message:
            _fail(message, FAILED)
        if not isinstance(error, BrokenPipeError):  # the reader, such as `head`, has had enough
            raise
        sys.exit(FAILED)


def _flush_results() -> None:
    """Meet a full disk here, and not when Python exits, where it would print the exception."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise


def _fail(message: str, status: int) -> NoReturn:
    print(f"Error: {message}", file=sys.stderr)
    sys.exit(status)
