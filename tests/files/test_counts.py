"""Counts as agencies keep them."""

import io

import openpyxl
import pandas as pd
import pytest

from solver_core import ChoiceNeeded, InputError, load_counts, read_counts, read_scenario, scenario_zip
from solver_core.scenario.editing import add_aliases
from solver_core.scenario.schema import COUNT_KEYS, COUNT_KINDS
from tests.builders import network

TOWN = add_aliases(
    network({"L1": (6, "A 5 B 5 C"), "L2": (6, "C 5 B 5 A")}, [("A", "C", 60)]),
    pd.DataFrame({"alias": ["B1", "B2", "code A"], "stop_id": ["B", "B", "C"]}),
)
PERIODS = "stop,period,ons\nA,07:00-10:00,30\nA,16:00-18:00,20"


def read(*texts, **options):
    return read_counts(TOWN, [(f"{number}.csv", text.encode()) for number, text in enumerate(texts, 1)], **options)


def figures(reading):
    return {
        " ".join(filter(None, [kind, *row[list(COUNT_KEYS)]])): row[kind]
        for _, row in reading.scenario.table("counts").iterrows()
        for kind in COUNT_KINDS
        if pd.notna(row[kind])
    }


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Route,Dir,Stop,Avg Ons,OFF\nL1,NB,A,4,\n", {"boardings L1 NB A": 4}),
        ("Ridership report\n\nLinie;Einsteiger\nL1;1.234,5\nSumme;1.234,5", {"boardings L1": 1234.5}),
        ("From Stop,Next Stop,Departing Load\nA,B,0", {"load A B": 0}),
        ("Station,Taps In,Taps Out\nA,5,n/a", {"entries A": 5}),
        ("stop name,stop_id,boards\nAlpha,A,5\nB,,6", {"boardings A": 5, "boardings B": 6}),
        ("stop_code,ons\nA,5\nB1,2", {"boardings code A": 5, "boardings B1": 2}),
        ("route,stop,ons\nL1,A,5\nL1,Total,5\nL1 Total,,5\nL2,All,2", {"boardings L1 A": 5, "boardings L2": 2}),
        ("route,ons\n,-\nL1,5", {"boardings L1": 5}),
        ("route,ons\nL1,5\nL2,2\n,7", {"boardings L1": 5, "boardings L2": 2}),
        ("trip_id,time,stop,seq,ons\nt1,07:05,A,1,5\nt2,07:35,A,2,6", {"boardings A": 11}),
    ],
)
def test_layouts(text, expected):
    assert figures(read(text)) == expected


@pytest.mark.parametrize(
    ("text", "options", "hourly", "warned"),
    [
        ("stop,ons\nA,60", {"hours": 3, "days": 5}, 4, False),
        ("stop,ons 07:00-10:00\nA,60", {}, 20, False),
        ("stop,ons 07:00-10:00\nA,60", {"hours": 3}, 20, False),
        ("stop,ons per 15 min\nA,60", {}, 240, False),
        ("stop,ons per hour\nA,60", {"hours": 3}, 60, True),
        ("stop,daily boardings\nA,60", {}, 60, True),
        ("stop,daily boardings\nA,60", {"hours": 10}, 6, False),
        ("Counts 07:00-09:00\nstop,ons\nA,60", {}, 60, True),
        (PERIODS, {"where": {"period": "07:00-10:00"}}, 10, False),
        (PERIODS, {"where": {"period": "*"}}, 10, False),
        ("stop,AM ons,PM ons\nA,1,2", {"where": {"period": "PM"}}, 2, False),
        ("stop,date,ons\nA,2024-03-04,4\nA,2024-03-05,6", {"where": {"date": "*"}, "days": 2}, 5, False),
        ("stop,date,ons\nA,2024-03-04,4\nA,2024-03-05,6", {"where": {"date": "*"}}, 5, True),
    ],
)
def test_figures_become_one_hours_once(text, options, hourly, warned):
    reading = read(text, **options)
    assert (figures(reading), bool(reading.warnings)) == ({"boardings A": hourly}, warned)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        (PERIODS, ("07:00-10:00", "16:00-18:00")),
        ("stop,AM ons,AM offs,PM ons,PM offs\nA,1,2,3,4", ("AM", "PM")),
        ("trip,stop,service_date,ons\nt,A,20240304,1\nt,A,20240305,2", ("20240304", "20240305")),
    ],
)
def test_periods_never_add_unasked(text, values):
    with pytest.raises(ChoiceNeeded) as asked:
        read(text)
    assert asked.value.choice.values == values


def test_a_condition_applies_to_the_files_that_have_its_column():
    reading = read("stop,period,ons\nA,AM,3\nA,PM,2", "route,ons\nL1,9", where={"period": "AM"})
    assert figures(reading) == {"boardings A": 3, "boardings L1": 9}
    assert "1.csv" in reading.summary and "9 boardings an hour" in reading.summary


def test_a_count_in_two_files_is_kept_once_but_platforms_are_not_the_same():
    reading = read("stop,ons\nA,3\nB1,1", "stop,ons,offs\na,4,5\nB2,2,")
    assert figures(reading) == {"boardings A": 3, "boardings B1": 1, "alightings a": 5, "boardings B2": 2}
    assert "also in 1.csv" in reading.warnings[0]


def test_a_sheet_is_picked_and_the_counts_are_saved():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes on the survey"])
    for name, ons in (("AM", 3), ("PM", 2)):
        sheet = book.create_sheet(name)
        sheet.append(["Stop", "Ons"])
        sheet.append(["A", ons])
    book.save(saved)
    with pytest.raises(ChoiceNeeded) as asked:
        load_counts(TOWN, saved.getvalue())
    assert (asked.value.choice.option, asked.value.choice.values) == ("sheet", ("AM", "PM"))
    counted = load_counts(TOWN, ("counts.xlsx", saved.getvalue()), sheet="PM")
    assert read_scenario(scenario_zip(counted)).table("counts").boardings.tolist() == [2]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("stop_id,from_route,to_route,riders\nB,L1,L2,4", {}, "changes from one route"),
        ("stop,people\nA,4", {}, "no column holds counts"),
        ("place,ons\nA,4", {}, "no column says what was counted"),
        ("stop,ons\nA,5\nA,-4", {}, "row 3: ons must be 0 or more"),
        ("stop,ons\nA,many", {}, "row 2: ons must be a number"),
        ("stop,ons\nA,", {}, "holds no counts"),
        ("stop,ons", {}, "holds no counts"),
        ("stop,ons\nA,4", {"hours": 0}, "above 0"),
        ("stop,ons\nA,4", {"where": {"period": "AM"}}, "no column 'period'"),
    ],
)
def test_refusals(text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)
