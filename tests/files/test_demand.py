import io

import numpy as np
import openmatrix
import openpyxl
import pandas as pd
import pytest
from pytest import approx

from sample_networks import load
from solver_core import InputError, gravity_demand, load_demand, load_zones, read_scenario, scenario_zip, solve
from tests.builders import assert_same, network

LINE = network({"L": (6, "007 5 B 5 C")}, [])
TRIPS = {("007", "B"): 1200, ("007", "C"): 2.5, ("B", "C"): 30}


def trips(scenario):
    return scenario.table("demand").query("trips > 0").set_index(["origin", "destination"]).trips.to_dict()


def workbook(padded=True, **sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet.rows for cell in row if padded and cell.value == 7):
            cell.number_format = "000"
    book.save(saved)
    return saved.getvalue()


MATRIX = [["Survey"], [], [None, 7, "B", "C"], [7, 0, 1200, 2.5], ["B", None, 0, 30], ["C", 0, 0, 0]]
FILES = {
    "usual names": b"From,To,Demand\n007,B,1200\n007,C,2.5\nB,C,30\n",
    "other order and units": b"Passengers (per hour);Dest zone;Origin stop;note\n1.200;B;007;x\n2,5;C;007;\n30;C;B;\n",
    "matrix": b",007,B,C\n007,0,1200,2.5\nB,0,0,30\nC,0,0,0\n",
    "matrix, rectangular": b"from/to,B,C\n007,1200,2.5\nB,,30\n",
    "matrix, remarks": b",B,C,Remarks\n007,1200,2.5,checked\nB,,30,\n",
    "matrix, no corner": b"007,B,C\n007,0,1200,2.5\nB,0,0,30\nC,0,0,0\n",
    "matrix, title and totals": b'Trips, June\n\n,007,B,C,Total\n007,-,"1,200",2.5,"1,202.5"\n'
    b'B,-,-,30,30\nC,-,-,-,-\nTotal,-,"1,200",32.5,"1,232.5"\nSource: a count\n',
    "matrix, totals by other names": b",007,B,C,Out\n007,0,1200,2.5,1202.5\nB,0,0,30,30\nC,0,0,0,0\nIn,0,1200,32.5,\n",
    "matrix, destinations as rows": "to\\from;007;B;C\n007;0;0;0\nB;1 200;0;0\nC;2,5;30;0\n".encode("utf-16"),
    "matrix, pivoted": b"destination,B,C\norigin,,\n007,1200,2.5\nB,,30\n",
    "xlsx table": workbook(
        Notes=[["Read me"]], Trips=[["origin", "destination", "trips"], [7, "B", 1200], [7, "C", 2.5], ["B", "C", "30"]]
    ),
    "xlsx matrix": workbook(Trips=MATRIX),
}


@pytest.mark.parametrize("form", FILES)
def test_every_form_gives_the_same_trips(form):
    assert trips(load_demand(LINE, FILES[form])) == TRIPS


def test_rows_and_sheets_can_be_chosen():
    assert trips(load_demand(LINE, FILES["matrix"], rows="destinations"))["B", "007"] == 1200
    two = workbook(AM=MATRIX, PM=[["o", "d", "trips"], ["B", "C", 1]])
    assert trips(load_demand(LINE, two, matrix="PM")) == {("B", "C"): 1}
    with pytest.raises(InputError, match="more than one sheet: AM, PM"):
        load_demand(LINE, two)


def test_a_matrix_of_numbered_stops_keeps_those_that_are_unknown():
    scenario = load_demand(load("paradox-2"), b"0,1,2,99\n1,0,2,4\n2,1,0,3\n99,5,1,0\n")
    assert (scenario.demand.trips.sum(), scenario.demand.unknown_stops) == (16, ("99",))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"origin,destination\n007,B\n", "row 1: the column 'trips' is missing"),
        (b"P,Q,5\nQ,R,7\n", "neither a table with two columns of this network's stops"),
        (b"from,to,demand\nX,Y,1\n", "no trip joins two stops of this network"),
        (b"from,to,demand\n", "holds no trips"),
        (b",B,C\nB,0,many\nC,1,0\n", r"row 2: the cell in column 3 \('C'\) must be a number"),
        (b",B,C\nB,0,1\nC,-1,0\n", "row 3: trips must be 0 or more"),
        (b";B;C\nB;0;1.200\nC;1;0\n", "row 2: .* decimals or thousands"),
        (b"PK\x03\x04 cut short", "readable zip"),
        (b"\x89HDF cut short", "not a readable OMX"),
        (b"\xd0\xcf\x11\xe0", "not a readable xlsx, xls or ods workbook"),
    ],
)
def test_a_bad_file_says_why(data, words):
    with pytest.raises(InputError, match=words):
        load_demand(LINE, data, name="trips.csv")


def test_omx_with_a_choice_of_matrix_and_lookup(tmp_path):
    with openmatrix.open_file(str(tmp_path / "trips.omx"), "w") as file:
        file["am"], file["pm"] = np.array([[0.0, 5], [0, 0]]), np.array([[0.0, 0], [7, 0]])
        file.create_mapping("near", [1, 2])
        file.create_mapping("far", [4, 1])
    assert trips(load_demand(load("paradox-2"), tmp_path / "trips.omx", matrix="pm", lookup="far")) == {("1", "4"): 7}
    with pytest.raises(InputError, match="more than one matrix: am, pm"):
        load_demand(load("paradox-2"), tmp_path / "trips.omx")


def test_real_omx_files(data):
    assert load_demand(load("sioux-falls"), data / "omx/one_matrix.omx").demand.trips.sum() == 360_600
    with pytest.raises(InputError, match="car, motorcycle, trucks"):
        load_demand(load("sioux-falls"), data / "omx/three_matrices.omx")


def test_zones_are_joined_to_nearby_stops_even_if_they_share_an_id():
    line = LINE.with_tables(stops=pd.DataFrame({"stop_id": ["007", "B", "C"], "lon": 8, "lat": [50, 50.005, 50.05]}))
    zoned = load_zones(line, b"Zone;Longitude;Latitude\nhome;8;50,001\nB;8;50,07\n")
    assert set(zoned.table("walks").query("to_stop in ['home', 'zone B']").from_stop) == {"007", "B", "C"}
    assert "joined to the nearest: B" in zoned.notes[0]
    scenario = load_demand(zoned, b"from,to,trips\nhome,B,9\n")
    assert solve(scenario).segments.load.iloc[-1] == approx(9)
    assert_same(read_scenario(scenario_zip(scenario)), scenario)


def test_gravity_demand_is_marked_until_it_is_replaced():
    scenario = read_scenario(scenario_zip(gravity_demand(LINE, 500)))
    assert scenario.synthetic_demand and solve(scenario).served == approx(500)
    assert not load_demand(scenario, FILES["matrix"]).synthetic_demand
