"""Agencies' own files, unedited. Each is read after one refusal at most, and checked by a sum made with pandas."""

import pandas as pd
import pytest
from pytest import approx

from solver_core import ChoiceNeeded, load_counts, read_counts
from solver_core.estimation.counts import match_counts
from solver_core.files.counting.duration import Cover
from solver_core.files.counting.file import CountFile
from solver_core.files.counting.table import read_draft
from solver_core.files.tables.form import Answers
from tests.counting.town import TOWN


def check(path, asked, expected, hours=None, days=None):
    """The file asks for just the columns in `asked`, and then gives the `expected` totals an hour."""
    file = CountFile(path.name, path.read_bytes(), TOWN)
    assert [choice.name for choice in file.draft(Answers(), Cover()).form.open_choices] == list(asked)
    draft = file.draft(Answers(where=asked), Cover(hours, days))
    assert draft.form.is_complete
    counts = read_draft(draft)
    assert not counts.time_doubt
    assert counts.table.select_dtypes("number").sum(min_count=1).dropna().tolist() == approx(expected.tolist())
    return counts.table


def sheet(path, **options):
    return pd.read_excel(path, engine="calamine", **options)


def test_big_blue_bus(data):
    path = data / "agency-counts/big-blue-bus.xlsx"
    rows = (
        sheet(path).astype({"SERVICE_PERIOD": str}).query("SERVICE_PERIOD == '2025-04-01' and SERVICE_DAY == 'WEEKDAY'")
    )
    expected = rows[["AVERAGE_DAILY_BOARDINGS", "AVERAGE_DAILY_ALIGHTINGS"]].sum() / 10
    table = check(path, {"SERVICE_DAY": "WEEKDAY", "SERVICE_PERIOD": "2025-04-01"}, expected, hours=10)
    assert set(table.route) == set(rows.ROUTE_NUMBER.astype(str))


def test_culver_city(data):
    path = data / "agency-counts/culver-city.csv"
    rows = pd.read_csv(path).query("`Day Of Week` == '1-Weekday' and `Time Period` == '2-AM PEAK'")
    expected = rows[[f"Time Period AVG {name}" for name in ("On", "Off", "Cumulative Load")]].sum() / 3
    check(path, {"Day Of Week": "1-Weekday", "Time Period": "2-AM PEAK"}, expected, hours=3)


def test_omnitrans(data):
    path = data / "agency-counts/omnitrans.xlsx"
    expected = sheet(path).query("FiscalYear == 2025")[["Total Board", "Total Alight"]].sum() / 3000
    check(path, {"FiscalYear": "2025"}, expected, hours=10, days=300)


def test_sacramento(data):
    path = data / "agency-counts/sacramento.csv"
    check(path, {}, pd.read_csv(path)[["average_boardings", "average_alightings"]].sum() / 24)


def test_samtrans(data):
    path = data / "agency-counts/samtrans-doors.xlsx"
    rows = sheet(path).dropna(subset="Ons")
    rows = rows[(rows["APC Date"] == "2025-08-29") & rows["Door Open"].dt.hour.isin([7, 8])]
    check(path, {"APC Date": "2025-08-29"}, rows[["Ons", "Offs"]].sum() / 2)


@pytest.mark.parametrize(("days", "columns"), [(None, [15, 16]), (365, [13, 14])])
def test_sunline(data, days, columns):
    path = data / "agency-counts/sunline.xlsx"
    expected = sheet(path, header=None, skiprows=3, na_values=" -   ")[columns].sum() / 10 / (days or 1)
    table = check(path, {"period": "FY 2025"}, expected, hours=10, days=days)
    assert set(table.route) == {""}  # the routes that serve a stop are no key


def test_seattle(data, real_feed):
    network = real_feed("seattle/feed.zip", start="09:00", end="15:00").scenario
    path = data / "seattle/counts.csv"
    with pytest.raises(ChoiceNeeded) as asked:
        load_counts(network, path)
    assert [choice.name for choice in asked.value.choices] == ["DAY_PART_CD"]

    reading = read_counts(network, path, where={"DAY_PART_CD": "MID"})  # its departures tell the 6 hours
    rows = pd.read_csv(path).query("DAY_PART_CD == 'MID'")
    loads = rows.AVG_TRIP_DEPARTING_LOAD * rows.OBSERVED_TRIPS_IDS
    expected = [rows.AVG_TOTAL_BOARDINGS.sum() / 6, rows.AVG_TOTAL_ALIGHTINGS.sum() / 6, loads.sum() / 6]
    assert reading.scenario.table("counts")[["boardings", "alightings", "load"]].sum().tolist() == approx(expected)
    assert not reading.overfull

    matched = match_counts(reading.scenario).table.groupby("kind").counted.sum()
    assert matched[["boardings", "alightings", "load"]].tolist() == approx(expected, rel=0.02)
    assert "a day's" in read_counts(network, path, where={"DAY_PART_CD": "*"}, hours=1).overfull
