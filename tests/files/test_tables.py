"""Kinds of table that could be misread: other shapes, units, periods, and ids that a spreadsheet has changed."""

import io
import shutil

import numpy as np
import openpyxl
import pytest
from pytest import approx

from solver_core import ChoiceNeeded, InputError, LimitError, limits, read_demand, read_scenario, scenario_zip
from solver_core.files.tables.grid import read_grid
from solver_core.files.tables.ids import KnownIds
from solver_core.files.tables.text import decode
from tests.builders import assert_same, network
from tests.files.test_cases import FIFTEEN, TABLES
from tests.files.test_demand import trips, workbook
from tests.files.test_layouts import omx

TWO = {("1", "2"): 100, ("1", "3"): 50}


def read(text, **options):
    """Read a demand whose rows are written with spaces round a bar between them."""
    return read_demand(FIFTEEN, text.replace(" | ", "\n").encode(), name="od.csv", **options)


@pytest.fixture
def town(tmp_path):
    return shutil.copytree(TABLES / "town", tmp_path / "town")


def change(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


@pytest.mark.parametrize(
    "text",
    [
        "1,2,100 | 1,3,50",
        "出発,到着,人数 | 1,2,100 | 1,3,50",
        "Anzahl;Zielbezirk;Quellbezirk | 100;2;1 | 50;3;1",
        "to_code,from_code,n | 2,1,100 | 3,1,50",
        "origin,destination,distance_km,boardings | 1,2,3.5,100 | 1,3,7,50",
        "honnan,hova,megjegyzés,utasok | 1,2,jó,100 | 1,3,,50 | Total,,,150",
        "origin,destination,travel time,trips | 1,2,00:12,100 | 1,3,00:20,50",
        "origin,destination,period,trips | 1,2,AM,100 | 1,3,AM,50",
        "origin,destination,trips | 1,2,100 | origin,destination,trips | 1,3,50",
        "start,end,from_stop,to_stop,trips | 07:00,08:00,1,2,100 | 07:00,08:00,1,3,50",
        "origin,destination,trips | １,2,100 | 1,3,50",
        "From,To | ,2,3 | 1,100,50",
        ",origin,1,2,3 | 0,1,0,100,50 | 1,2,0,0,0 | 2,3,0,0,0",
        ",1.0,2.0,3.0 | 1,0,100,50 | 2,0,0,0",
    ],
)
def test_shapes(text):
    assert trips(read(text).scenario) == TWO


def test_a_direction_that_the_header_does_not_settle_is_pointed_out():
    assert "'hova' was taken for the origins" in read("hova,honnan,utasok | 2,1,100 | 3,1,50").warnings[0]


def test_unknown_stops_in_the_first_row_are_not_taken_for_a_header():
    reading = read("98,99,7 | 1,2,100 | 1,3,50 | 2,3,40")
    assert reading.trips == 197


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1,2,3 | 2,1,5 | 3,1,4", "could each hold stops or trips"),
        ("1,2, | 1,3,50 | 2,3,70", "row 1: trips is empty"),
        ("0,10,5 | 8,0,2 | 6,7,0", "lacks its labels"),
        ("1,0,10,5 | 2,8,0,2 | 3,6,7,0", "lacks its labels"),
        (",1,2,,1,2 | 1,0,5,1,0,6 | 2,7,0,2,8,0", "heads two columns"),
        (",1,2 | 1,0,5 | 2,7,0 | 1,0,6 | 2,8,0", "row 4: '1' labels two rows"),
        ("origin,destination,distance | 1,2,5", "'trips' is missing"),
        ("origin,destination,trips | 1,2,=SUM(A1:A2)", "row 2: trips is a formula with no stored value"),
    ],
)
def test_doubtful_shapes_are_refused(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


@pytest.mark.parametrize(
    ("text", "column", "value"),
    [
        ("o,d,trips,Time Period | 1,2,100,a | 1,3,50,a | 2,3,9,b", "time_period", "A"),
        ("o,d,trips,x | 1,2,100,AM | 1,3,50,AM | 2,3,9,PM", "x", "AM"),
        ("o,d,trips,napszak | 1,2,100,reggel | 1,3,50,reggel | 1,2,9,este", "napszak", "reggel"),
        ("year,o,d,journeys | 2025,1,2,100 | 2025,1,3,50 | 2026,1,2,9", "year", "2025"),
        ("o,d,start time,trips | 1,2,07:00,100 | 1,3,07:00,50 | 1,2,08:00,9", "start time", "7:00"),
        ("o,d,period,trips | 1,2,am,100 | 1,3,AM,50 | 1,2,PM,9", "period", "AM"),
        ("o,d,trips | AM | 1,2,100 | 1,3,50 | PM | 1,2,9", "period", "AM"),
        ("1,2,AM,100 | 1,3,AM,50 | 1,2,PM,90", "column 3", "AM"),
        ("o,d,AM,PM | 1,2,100, | 1,3,50,4 | 2,3,,4", "period", "AM"),
        ("o,d,trips (AM),trips (PM) | 1,2,100,3 | 1,3,50,4", "period", "AM"),
        ("o,d,trips_am,trips_pm,trips | 1,2,100,3,103 | 1,3,50,4,54", "period", "am"),
        ("o,d,adults,children | 1,2,100,3 | 1,3,50,4", "column", "adults"),
        ("AM,1,2,3 | 1,0,100,50 | 2,0,0,0 | 3,0,0,0 | PM,1,2,3 | 1,0,7,8", "period", "AM"),
        (",2,3 | 1,7,8 | ,2,3 | 1,100,50", "period", "row 3"),
        ("o,d,trips | 1,2,100 | 1,3,50 | o,d,trips | 1,2,9", "period", "row 1"),
    ],
)
def test_periods(text, column, value):
    with pytest.raises(ChoiceNeeded, match="--where") as asked:
        read(text)
    assert trips(read(text, where={column: value}).scenario) == TWO
    choice = asked.value.choice
    assert TWO in [trips(read(text, where={choice.name: each}).scenario) for each in choice.values]


def test_conditions_combine_and_wrong_ones_are_refused():
    text = (
        "o,d,day,period,purpose,trips | 1,2,Mon,AM,work,60 | 1,2,Mon,AM,shop,40 | 1,2,Mon,PM,work,7 | 1,2,Sun,AM,work,3"
    )
    reading = read(text, where={"day": "Mon", "period": "AM"})
    assert reading.trips == 100
    assert "differ in 'purpose' (work, shop) were added up" in reading.warnings[0]
    assert read(text, where={"day": "*", "period": "AM", "purpose": "work"}).trips == 63
    with pytest.raises(InputError, match=r"Unknown period 'night'.*AM, PM"):
        read(text, where={"period": "night"})
    with pytest.raises(InputError, match="no column 'period'"):
        read("o,d,trips | 1,2,3", where={"period": "AM"})


def test_a_scenarios_own_periods_add_up_with_a_warning_or_are_picked(town, command):
    (town / "demand.csv").write_text("origin,destination,trips,period\nA,B,10,AM\nA,B,5,PM\n")
    scenario = read_scenario(town)
    assert scenario.demand.trips.sum() == 15
    assert "--where period=AM" in scenario.warnings[0]
    assert_same(read_scenario(scenario_zip(scenario)), scenario)
    picked = command("solve", town, "--where", "period=PM", "--json").json
    assert (picked["demand"], picked["warnings"]) == (5, [])


@pytest.mark.parametrize(
    ("header", "total", "words"),
    [
        ("trips (per hour)", 60, None),
        ("pax/h", 60, None),
        ("trips (AM peak hour)", 60, None),
        ("trips (2019-20)", 60, None),
        ("trips (%)", 60, "no unit that is known"),
        ("trips per 15 minutes", 240, "converted"),
        ("trips_30min", 120, "converted"),
        ("Trips [3 h]", 20, "converted"),
        ("trips (thousands)", 60_000, "multiplied by 1,000"),
        ("daily_trips", 60, "for 1 day"),
        ("viajes por día", 60, "for 1 day"),
        ("Fahrten/Tag", 60, "for 1 day"),
        ("annual journeys", 60, "for 365 days"),
        ("trips 07:00-10:00", 60, "for 3 hours"),
        ("trips (per fortnight)", 60, "no unit that is known"),
    ],
)
def test_units_of_trips(header, total, words):
    reading = read(f"origin,destination,{header} | 1,2,60")
    assert reading.trips == approx(total)
    assert [words in warning for warning in reading.warnings] == ([True] if words else [])


def test_a_title_or_a_period_that_is_not_an_hour_is_queried():
    assert "for 1 day" in read("Trips per day | ,2,3 | 1,100,50").warnings[0]
    assert "for 3 hours" in read("o,d,trips,hours | 1,2,90,3").warnings[0]
    text = "o,d,period,trips | 1,2,07:00-09:00,5 | 1,2,09:00-10:00,4"
    assert "for 2 hours" in read(text, where={"period": "07:00-09:00"}).warnings[0]
    assert read(text, where={"period": "09:00-10:00"}).warnings == ()


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("frequency (veh/h)", 6),
        ("Frequency [min]", 10),
        ("frequency_mins", 10),
        ("frequency (per 30 min)", 3),
        ("headway (s)", 600),
        ("headway_secs", 600),
        ("Headway in hours", 1 / 6),
        ("headway (buses per hour)", 6),
    ],
)
def test_units_of_service(town, header, value):
    (town / "lines.csv").write_text(
        f"line_id,{header},vehicle_capacity\n" + "".join(f"L{n},{value},9\n" for n in "123")
    )
    assert read_scenario(town).frequency == approx([6, 6, 6])


@pytest.mark.parametrize(("header", "value"), [("minutes (s)", 90), ("seconds", 90), ("time (h)", 0.025)])
def test_units_of_time(town, header, value):
    (town / "walks.csv").write_text(f"from_stop,to_stop,{header}\nA,B,{value}\n")
    assert read_scenario(town).network.walk_minutes == approx([1.5])


def test_vehicles_a_day_are_refused(town):
    change(town / "lines.csv", "frequency", "frequency (per day)")
    with pytest.raises(InputError, match=r"lines\.csv: 'frequency \(per day\)' counts vehicles over 1 day"):
        read_scenario(town)


@pytest.mark.parametrize("file", ["stops.csv", "line_stops.csv", "demand.csv"])
@pytest.mark.parametrize(
    ("typed", "changed"),
    [("007", "7"), ("20", "20.0"), ("11:1", "11:01:00"), ("3-4", "04-Mar"), ("1E5", "1.00E+05"), ("1.10", "1.1")],
)
@pytest.mark.one_case_in(5)
def test_an_id_changed_in_any_one_file_is_matched_back(town, file, typed, changed):
    for name in ("stops.csv", "line_stops.csv", "demand.csv"):
        change(town / name, "B,", f"{typed},")
    original = read_scenario(town)
    text = (town / file).read_text()
    (town / file).write_text(text.replace(f",{typed},", f",{changed},").replace(f"\n{typed},", f"\n{changed},"))
    scenario = read_scenario(town)
    assert_same(scenario, original)
    assert f"{file}: read '{changed}' as '{typed}'" in scenario.warnings[0]


def test_a_second_spelling_within_one_file_is_pointed_out(town):
    for name in ("stops.csv", "line_stops.csv", "demand.csv"):
        change(town / name, "B,", "007,")
    change(town / "line_stops.csv", "L1,2,007", "L1,2,7")
    assert "line_stops.csv has both '7' and '007'" in read_scenario(town).warnings[0]


def test_ids_that_differ_on_purpose_stay_apart():
    scenario = network({"L": (6, "7 5 007 5 1-2 5 2-1 5 3")}, [("7", "3", 5)], walks=[("03", "007", 2)], zones=["03"])
    again = read_scenario(scenario_zip(scenario))
    assert_same(again, scenario)
    assert again.warnings == ()
    reading = read_demand(scenario, b"from,to,trips\n7.0,3,1\n03,007,2\n")
    assert reading.scenario.demand.unknown_stops == ("7.0",)
    assert "'7.0' (007 or 7)" in reading.warnings[0]
    assert KnownIds(["1-2"]).candidates("2-1") == []
    assert KnownIds(["490000123456", "490000123457"]).candidates("4.9E+11") == ["490000123456", "490000123457"]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("東京駅,しぶや", "cp932"),
        ("北京站,西直门", "gb18030"),
        ("서울역,강남", "cp949"),
        ("台北車站,西門", "cp950"),
        ("King’s Cross,Queen’s Park", "cp1252"),
        ("Größe,Übergänge", "cp1252"),
    ],
)
def test_a_few_names_in_a_code_page(text, encoding):
    assert decode(text.encode(encoding), "stops.csv", []) == text


def test_empty_columns_take_no_room_and_keep_their_numbers():
    gap = "," * 5000
    text = f"origin,{gap}destination,trips{gap}note\n" + f"1,{gap}2,3{gap}\n" * 20
    assert read_grid(text.encode(), "od.csv", []).cells.shape == (21, 4)
    assert read(text).trips == 60
    with pytest.raises(InputError, match="column 5003"):
        read(f",{gap}2,3 | 1,{gap}4,x")
    with pytest.raises(InputError, match="row 2: a quotation mark"):
        read(f'o,d,trips{gap} | 1,2,"3 | 1,3,4')


def test_a_workbook_past_the_limit_is_refused_unread_and_empty_cells_do_not_count(monkeypatch):
    book = openpyxl.load_workbook(io.BytesIO(workbook(Trips=[["o", "d", "trips"], [1, 2, 3]])))
    for column in range(4, 200):
        book["Trips"].cell(2, column).number_format = "0.0"
    saved = io.BytesIO()
    book.save(saved)
    monkeypatch.setattr(limits, "WORKBOOK_CELLS", 6)
    assert read_demand(FIFTEEN, saved.getvalue()).trips == 3
    monkeypatch.setattr(limits, "WORKBOOK_CELLS", 5)
    monkeypatch.setattr("solver_core.files.tables.workbook.read_sheets", None)
    with pytest.raises(LimitError, match="Too many cells"):
        read_demand(FIFTEEN, saved.getvalue())


def test_a_formula_with_no_value_is_refused_unless_it_is_a_total():
    assert read_demand(FIFTEEN, workbook(A=[[None, 2, 3, "Total"], [1, 100, 50, "=SUM(B2:C2)"]])).trips == 150
    with pytest.raises(InputError, match=r"row 2: the cell in column 3 .* formula with no stored value"):
        read_demand(FIFTEEN, workbook(A=[[None, 2, 3], [1, 100, "=B2/2"]]))


def test_omx_lookups_and_missing_values():
    cells = np.array([[100, 50, -9.9], [0, 0, 0]], dtype=np.float32)
    matrix = {"m": (cells, {"NA": -9.9})}
    by_length = {"rows": ([1, 9], {}), "zones": ([2, 3, 4], {})}
    assert trips(read_demand(FIFTEEN, omx(matrix, by_length)).scenario) == TWO
    two_ways = omx(matrix, {**by_length, "codes": ([5, 6, 7], {"dim": 1})})
    with pytest.raises(ChoiceNeeded) as asked:
        read_demand(FIFTEEN, two_ways)
    assert asked.value.choice.values == ("rows,codes", "rows,zones")
    assert trips(read_demand(FIFTEEN, two_ways, lookup="rows,zones").scenario) == TWO
    merged = read_demand(FIFTEEN, omx(matrix, {"district": ([2, 2, 4], {})}), lookup="district")
    assert (merged.trips, merged.pairs) == (150, 1)
    assert "added together" in merged.warnings[0]
    with pytest.raises(InputError, match=r"row 1, column 4 holds -9\.9"):
        read_demand(FIFTEEN, omx({"m": (cells, {})}, by_length))
    with pytest.raises(InputError, match="does not fit"):
        read_demand(FIFTEEN, omx(matrix, {"zones": ([1, 2, 3, 4], {})}))
