"""The `transit-explorer` command (docs/command.md)."""

import io
import sys

import typer

from explorer.cli import gtfs, planning, scenarios, studies
from solver_core import TransitError

BAD_INPUT = 2

commands = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (
    scenarios.app,
    scenarios.solve,
    scenarios.export,
    studies.sweep,
    gtfs.import_gtfs,
    planning.scan,
    planning.optimise,
):
    commands.command()(command)


@commands.callback(invoke_without_command=True)
def _default(context: typer.Context) -> None:
    """Congested, logit-based transit assignment. With no command, opens the app in the browser."""
    if context.invoked_subcommand is None:
        scenarios.app()


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console may have no θ or →
    try:
        commands(arguments, prog_name="transit-explorer")
    except TransitError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT)
