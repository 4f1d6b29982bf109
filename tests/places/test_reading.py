"""Files of places: tables, GIS files, census tables to join, and the demand that follows them."""

import io
import json
import sqlite3
import zipfile
from contextlib import closing
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from solver_core import InputError, LimitError, Scenario, gravity_demand, limits, load_places, read_places
from solver_core.files.places import gis
from solver_core.files.writing import zip_bytes
from tests.projects.weekly import weekly

IDS = ["060014001001", "060014001002"]
PLAIN = "id,lon,lat,population,jobs\n060014001001,8.001,50.001,1200,30\n060014001002,8.001,50.054,80,900\n"
CENSUS = (
    '"GEO_ID","NAME","B01003_001E","B01003_001M","B17021_002E",\n'
    '"Geography","Geographic Area Name","Estimate!!Total","Margin of Error!!Total","Estimate!!Total:!!In poverty:",\n'
    '"1500000US060014001002","Group 2, Tract 1","80","12","-666666666",\n'
    '"1500000US060014001001","Group 1, Tract 1","1200","*****","300",\n'
    '"1500000US060019999991","Elsewhere","5","1","1",\n'
)
HORSESHOE = "POLYGON((8 50, 8.01 50, 8.01 50.01, 8.008 50.01, 8.008 50.002, 8.002 50.002, 8.002 50.01, 8 50.01, 8 50))"
SQUARE = "POLYGON((8 50.05, 8.002 50.05, 8.002 50.052, 8 50.052, 8 50.05))"


@cache
def network():
    """One line, both ways, through five stops that lie 1.5 km apart going north."""
    stops = pd.DataFrame({"stop_id": list("ABCDE"), "lon": 8.0, "lat": 50 + 0.0135 * np.arange(5)})
    lines = pd.DataFrame({"line_id": ["1", "2"], "headway": 10, "vehicle_capacity": 50})
    calls = pd.DataFrame({"line_id": list("1111122222"), "sequence": range(10), "stop_id": list("ABCDEEDCBA")})
    demand = pd.DataFrame({"origin": ["B"], "destination": ["C"], "trips": [40]})
    calls["minutes"] = [0, 4, 4, 4, 4] * 2
    return Scenario.from_tables("Line", lines=lines, line_stops=calls, stops=stops, demand=demand)


def read(text, **options):
    return read_places(network(), text.encode() if isinstance(text, str) else text, name="p", **options)


def kinds(reading):
    return {warning.kind: warning.data for warning in reading.warnings}


def areas(folder, driver, projection="EPSG:25832", **columns):
    """The horseshoe and the square as a GIS program saves them."""
    import pyproj
    import shapely
    from pyogrio import raw

    transform = pyproj.Transformer.from_crs(4326, projection, always_xy=True).transform
    shapes = shapely.transform(shapely.from_wkt([HORSESHOE, SQUARE]), transform, interleaved=False)
    columns = {"GEOID": np.array(IDS, dtype=object), "ALAND": np.array([5, 6]), **columns}
    path = folder / {"GPKG": "a.gpkg", "GeoJSON": "a.geojson", "ESRI Shapefile": "a.shp"}[driver]
    options = {"driver": driver, "crs": projection, "geometry_type": "Polygon"}
    raw.write(path, shapely.to_wkb(shapes), list(columns.values()), list(columns), **options)
    if path.suffix == ".shp":
        return zip_bytes({f"areas/{part.name.upper()}": part.read_bytes() for part in folder.glob("a.*")})
    return path.read_bytes()


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        "My places\n\nGEOID;Longitude;LATITUDE;Total Population;JOBS\n060014001001;8,001;50,001;1.200;30\n"
        "060014001002;8,001;50,054;80;900\nTotal;;;1.280;930\n",
        PLAIN.replace("lon,lat", "lat,lon"),
    ],
)
def test_a_table_however_it_was_saved(text):
    reading = read(text)
    places = reading.scenario.places
    assert places.ids.tolist() == IDS
    assert places.coordinates.tolist() == [[8.001, 50.001], [8.001, 50.054]]
    assert places.numbers.to_dict("list") == {"population": [1200, 80], "jobs": [30, 900]}
    assert ("swapped_coordinates" in kinds(reading)) == ("lat,lon" in text)


@pytest.mark.slow
def test_a_workbook_whose_first_sheet_is_notes():
    file = io.BytesIO()
    with pd.ExcelWriter(file) as book:
        pd.DataFrame({"About": ["From the census"]}).to_excel(book, sheet_name="Notes", index=False)
        pd.read_csv(io.StringIO(PLAIN), dtype={"id": str}).to_excel(book, sheet_name="Data", index=False)
    reading = read(file.getvalue())
    assert reading.scenario.places.ids.tolist() == IDS and kinds(reading)["layer_guessed"]["layer"] == "Data"


def test_each_fault_is_reported():
    rows = "a,8,50,100,,500\nb,50.01,8,100,-666666666,1\nc,9,50,7,1,1\nd,,,11,1,1\ne,0,0,2,1,1\n"
    text = f"id,lon,lat,population,jobs,minority\n{rows}"
    reading = read(text)
    found = kinds(reading)
    assert found["blank_cells"]["columns"] == found["missing_codes"]["columns"] == {"jobs": 1}
    assert found["swapped_coordinates"]["count"] == found["group_too_large"]["count"] == 1
    assert (found["far_places"]["residents"], found["unplaced"]["residents"]) == (7, 13)
    assert reading.scenario.places.coordinates.tolist() == [[8, 50], [8, 50.01], [9, 50]]
    assert read(text, only_near=True).scenario.places.ids.tolist() == ["a", "b"]


@pytest.mark.slow
def test_a_group_may_be_a_number_a_share_or_a_percentage():
    text = "lon,lat,pop,low_income,No car,pct_minority,renters,B\n8,50,200,20,0.25,50,5%,1\n8,50,10,0,1,#DIV/0!,10%,0\n"
    reading = read(text, columns={"share": "b"})
    groups = reading.scenario.places.numbers[list(reading.groups)]
    assert groups.iloc[0].to_dict() == {"low_income": 20, "No car": 50, "pct_minority": 100, "renters": 10, "B": 200}


@pytest.mark.slow
@pytest.mark.parametrize("driver", ["GPKG", "GeoJSON", "ESRI Shapefile"])
def test_projected_areas_with_a_census_table(driver, tmp_path):
    import shapely

    reading = read(areas(tmp_path, driver), join=CENSUS.encode())
    table = reading.scenario.table("places")
    assert table.place_id.tolist() == IDS and reading.groups == ("B17021_002E",)
    numbers = reading.scenario.places.numbers.fillna(-1).to_dict("list")
    assert numbers == {"population": [1200, 80], "B17021_002E": [300, -1]}
    assert set(kinds(reading)) == {"label_row", "unmatched_rows", "missing_codes"}

    horseshoe = shapely.from_wkt(HORSESHOE)
    assert not horseshoe.contains(horseshoe.centroid)
    assert shapely.contains_xy(horseshoe, table.lon.iloc[0], table.lat.iloc[0])
    assert (table.lon.iloc[1], table.lat.iloc[1]) == approx((8.001, 50.051), abs=1e-6)
    assert shapely.hausdorff_distance(shapely.from_wkt(table.outline.iloc[0]), horseshoe) < 2e-5


@pytest.mark.slow
def test_a_table_of_x_and_y_is_told_its_projection():
    text = "id,x,y,population\na,428333.55,5539109.82,5\n"
    with pytest.raises(InputError, match="not degrees"):
        read(text)
    assert read(text, projection="25832").scenario.places.coordinates[0] == approx([8, 50], abs=1e-5)


@pytest.mark.slow
def test_ids_that_a_spreadsheet_stripped_and_jobs_by_block():
    cars = b"GEOID,no car\n60014001002,8\n"
    jobs = b"w_geocode,C000\n060014001001001,3\n060014001001002,4\n060014001002001,5\n"
    reading = read(PLAIN.replace("jobs", "schools"), join=[cars, jobs])
    places = reading.scenario.places
    assert places.ids.tolist() == IDS and kinds(reading)["unmatched_places"]["count"] == 1
    assert (places.amounts("no car").tolist(), places.amounts("jobs").tolist()) == ([0, 8], [7, 5])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (PLAIN.replace("1200", "many"), {}, "row 2: population must be a number"),
        (PLAIN.replace("1200", "-5"), {}, "row 2: population must be from 0"),
        (PLAIN.replace("1002", "1001"), {}, "row 3: place '060014001001' is repeated"),
        (PLAIN.replace("8.001", "20"), {}, "No place in p is near the network"),
        (PLAIN.replace("population", "V1"), {}, "which column holds the residents"),
        (CENSUS, {}, "does not say where its places are"),
        (PLAIN, {"columns": {"share": "jobs"}}, "jobs must be from 0 to 1"),
        (PLAIN, {"join": b"id,cars\nx,1\n"}, "No id in The joined table matches"),
        (PLAIN, {"join": b"id,cars\n6.0014E+10,1\n"}, "a spreadsheet has rounded the id"),
        (PLAIN, {"projection": "Mars"}, "projection of p is not known"),
        ('{"type": "Topology"}', {}, "no collection of features"),
        (zip_bytes({"a.shp": b""}), {}, "without a.shx"),
    ],
)
def test_bad_input_names_its_cause(text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)


@pytest.mark.slow
@pytest.mark.parametrize("driver", ["GPKG", "GeoJSON", "ESRI Shapefile"])
def test_too_many_are_refused_before_any_geometry_is_read(driver, tmp_path, monkeypatch):
    file = areas(tmp_path, driver)
    monkeypatch.setattr(limits, "PLACES", 1)
    monkeypatch.setattr("pyogrio.raw.read", None)
    monkeypatch.setattr("shapely.from_geojson", None)
    with pytest.raises(LimitError, match="Too many places in p: 2"):
        read(file)


@pytest.mark.slow
def test_gdal_is_never_shown_a_file_that_names_another(tmp_path, monkeypatch):
    other = tmp_path / "other.csv"
    other.write_text(PLAIN)
    pointer = f"<OGRVRTDataSource><OGRVRTLayer name='other'><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>"
    with zipfile.ZipFile(io.BytesIO(areas(tmp_path, "ESRI Shapefile"))) as real:
        disguised = {name: real.read(name) for name in real.namelist()} | {"areas/A.SHP": pointer.encode()}
    areas(tmp_path, "GPKG")
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as database:
        database.execute("PRAGMA writable_schema = ON")
        virtual = f"CREATE VIRTUAL TABLE t USING VirtualOGR('{other}')"
        database.execute("INSERT INTO sqlite_master VALUES ('table', 't', 't', 0, ?)", [virtual])
        database.commit()

    monkeypatch.setattr(gis, "_read_layer", None)
    for file in (pointer, zip_bytes(disguised), (tmp_path / "a.gpkg").read_bytes()):
        with pytest.raises(InputError):
            read(file)
    point = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [8, 50]}, "properties": {"pop": 3}}
    linked = {"type": "FeatureCollection", "crs": {"type": "link", "properties": {"href": str(other)}}}
    assert read(json.dumps(linked | {"features": [point]})).scenario.places.population.tolist() == [3]


@pytest.mark.slow
def test_synthetic_demand_goes_to_work_in_the_morning_and_home_in_the_evening():
    homes_and_jobs = b"id,lon,lat,population,jobs\nhomes,8,50,1000,0\nwork,8,50.054,0,500\n"
    synthetic = gravity_demand(network(), 100)
    for start, end, to_work in (("06:00", "09:00", 90), ("16:00", "19:00", 20)):
        scenario = load_places(synthetic.with_service(start=start, end=end), homes_and_jobs)
        trips = scenario.table("demand").set_index(["origin", "destination"]).trips.to_dict()
        assert trips == approx({("A", "E"): to_work, ("E", "A"): 100 - to_work})
        assert scenario.synthetic_demand


def test_a_demand_that_was_given_or_estimated_stays():
    for scenario in (network(), replace(network(), estimated_demand=True)):
        assert load_places(scenario, PLAIN.encode()).demand is scenario.demand


@pytest.mark.slow
def test_every_period_follows_the_places_but_one_with_its_own_demand():
    project = weekly()
    given = pd.DataFrame({"origin": ["B"], "destination": ["C"], "trips": [7]})
    project = project.with_baseline(project.baseline.with_demand(given))
    reading = read_places(project.baseline, PLAIN.replace("jobs", "minority").encode())
    after = reading.added_to(project)
    assert after.policy.groups == ("minority",)
    for period, scenario in after.scenarios().items():
        assert scenario.demand.trips.sum() == approx(project.scenarios()[period].demand.trips.sum())
        own = period == project.period
        assert set(scenario.table("demand").origin) == ({"B"} if own else {"A", "C"})
        assert scenario.has_places and scenario.synthetic_demand != own
