"""What a diagram says of each line besides its riders: minutes, frequency, places, empty places and fare."""

from explorer.common import numbers
from explorer.common.charts.style import colour, text
from explorer.common.words import shortened
from solver_core import Floats, Scenario

FULL = 1 - 1e-6  # riders over places

Notes = dict[int, list[str]]  # by call, the rows under the label of the segment that leaves it


def notes(scenario: Scenario, riders: Floats, empty_places: bool = True) -> Notes:
    """The service on each segment, with `riders` by call.

    Empty places matter once some segment is full, since riders are then short of room while other room goes unused.
    So only then are they given, and never without `empty_places`.
    """
    network = scenario.network
    calls = network.segment_calls
    places = (scenario.frequency * network.vehicle_capacity)[network.call_line]
    some_are_full = ((places[calls] > 0) & (riders[calls] > FULL * places[calls])).any()

    rows: Notes = {}
    for call in calls.tolist():
        line = network.call_line[call]
        minutes = f"{numbers.brief(network.call_minutes[call + 1], 3)} min"
        if not places[call]:
            rows[call] = [minutes]
            continue
        rows[call] = [
            f"{minutes} · {numbers.rate(scenario.frequency[line])}/h",
            f"{numbers.whole(places[call])} places",
        ]
        empty = round(places[call] - riders[call])
        if empty_places and some_are_full and empty > 0:
            rows[call].append(f"<b>{numbers.whole(empty)} empty</b>")
        if scenario.fare[line]:
            rows[call].append(f"<b>fare {numbers.brief(scenario.fare[line])}</b>")
    return rows


def key(scenario: Scenario) -> str:
    """An HTML table of each line's service from end to end, for a diagram that has no room for `notes`."""
    network = scenario.network
    columns = {
        "Min": map(numbers.whole, network.run_minutes),
        "An hour": map(numbers.rate, scenario.frequency),
        "Places": map(numbers.whole, scenario.frequency * network.vehicle_capacity),
    }
    if scenario.fare.any():
        columns["Fare"] = map(numbers.brief, scenario.fare)

    rows = ["".join(f"<th>{title}</th>" for title in ["Line", *columns])]
    for line, (name, *values) in enumerate(zip(network.line_names, *columns.values(), strict=True)):
        badge = f'<th><span style="color:{colour(line)}">■</span> {text(shortened(name, 6))}</th>'
        rows.append(badge + "".join(f"<td>{value}</td>" for value in values))
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"
