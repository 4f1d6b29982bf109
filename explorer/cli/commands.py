"""The list of commands."""

import typer

from explorer.cli import access, comparing, counts, gtfs, optimising, planning, scenarios, studies

commands = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (
    scenarios.app,
    scenarios.solve,
    scenarios.export,
    studies.sweep,
    gtfs.import_gtfs,
    planning.routes,
    planning.scan,
    optimising.optimise,
    comparing.compare,
    access.access,
    counts.validate,
    counts.estimate_demand,
    counts.calibrate,
):
    commands.command()(command)


@commands.callback(invoke_without_command=True)
def _default(context: typer.Context) -> None:
    """Congested, logit-based transit assignment. With no command, opens the app in the browser."""
    if context.invoked_subcommand is None:
        scenarios.app()
