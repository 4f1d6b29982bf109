import csv
import io
import shutil
import unicodedata
import zipfile
from pathlib import Path

import pandas as pd
import pytest

from solver_core import InputError, LimitError, limits, read_scenario, scenario_zip, solve, write_scenario
from solver_core.files.writing import csv_bytes, zip_bytes
from tests.builders import TIGHT, assert_same, network, random_network
from tests.by_listing import Listing, by_section

SAVED = Path(__file__).with_name("format-1")  # as released: never edit it


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(SAVED, tmp_path / "scenario")


def test_format_1_opens_whole():
    scenario = read_scenario(SAVED)
    assert (scenario.name, scenario.currency, scenario.parameters.own_flow_weight) == ("Harbour", "€", 1.1)
    assert scenario.frequencies == {"007": 7.5, "NA": 5, "night": 0}
    assert list(scenario.network.stop_names) == ["Gare", "=Quay", "Café du Port", "Hillside"]
    assert list(scenario.network.routes) == ["7", "7", "night"]
    assert list(scenario.table("lines").depot) == ["north", "", "south"]
    assert scenario.network.aliases == {"Quai": "NA"}
    result = solve(scenario, TIGHT)
    assert (result.served, result.warnings) == (1368, ())
    assert by_section(result, "ride_minutes")["01", "Café", "ride"] == 9.5
    plain = scenario.with_tables(sections=None)
    flow = by_section(solve(plain, TIGHT), "flow")
    assert flow == pytest.approx(Listing(plain).flows(Listing(plain).minutes(flow)))


@pytest.mark.parametrize("target", ["folder", "one.zip"])
@pytest.mark.slow
def test_a_saved_scenario_opens_identical(tmp_path, target):
    for scenario in (read_scenario(SAVED), random_network(3).with_demand_scale(1 / 3)):
        write_scenario(scenario, tmp_path / target, force=True)
        assert_same(read_scenario(tmp_path / target), scenario)


@pytest.mark.parametrize(
    "name", ["=1+1", "+x", "@a", "'=b", "'c", "1e3", "a,b", 'q"r', "x;y", "Total", "#1", "null", "東京"]
)
def test_ids_survive_saving(name):
    scenario = network({name: (6, f"{name} 5 B")}, [(name, "B", 1), ("B", name, 2)])
    assert_same(read_scenario(scenario_zip(scenario)), scenario)


def test_text_cannot_become_a_formula():
    assert csv_bytes(pd.DataFrame({"=a": ["=1+1", "@x", "-5"], "b": -1.5})) == b"'=a,b\n'=1+1,-1.5\n'@x,-1.5\n-5,-1.5\n"


def rewritten(text, cell=lambda value: value, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows([map(cell, row) for row in csv.reader(io.StringIO(text))])
    return out.getvalue()


def header_changed(text, change):
    header, rest = text.split("\n", 1)
    return change(header) + "\n" + rest


SAVED_AS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with tabs": lambda text: rewritten(text, delimiter="\t").encode("utf-16"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-le"),
    "Windows code page": lambda text: text.encode("cp1252"),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "decimal commas": lambda text: rewritten(text, lambda value: value.replace(".", ","), delimiter=";"),
    "European thousands": lambda text: rewritten(
        text, lambda value: value.replace(".", ",").replace("1250", "1.250"), delimiter=";"
    ),
    "thousands": lambda text: text.replace("1250.5", '"1,250.5"').replace("1200", '"1,200"'),
    "spaced thousands": lambda text: text.replace("1250.5", "1\u202f250.5"),
    "full-width digits": lambda text: text.replace("1250.5", "１２５０．５"),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0"),
    "declared delimiter": lambda text: "sep=|\n" + rewritten(text, delimiter="|"),
    "all quoted": lambda text: rewritten(text, quoting=csv.QUOTE_ALL),
    "padded": lambda text: rewritten(text, lambda value: f" {value} "),
    "header case": lambda text: header_changed(
        text, lambda row: row.replace("_", " ").title().replace("Depot", "depot")
    ),
    "blank rows": lambda text: "\n" + text.replace("\n", "\n,,\n\n"),
    "empty columns": lambda text: text.replace("\n", ",,\n"),
    "title": lambda text: "Harbour study, 2026\n\n" + text,
    "total row": lambda text: text + "Total,,1368\n" * text.startswith("origin"),
    "remark": lambda text: text + "\nSource: our own survey\n" * text.startswith("origin"),
}


@pytest.mark.parametrize("way", SAVED_AS)
@pytest.mark.one_case_in(3)
def test_files_as_people_save_them(folder, way):
    for path in folder.glob("*.csv"):
        saved = SAVED_AS[way](path.read_text("utf-8"))
        path.write_bytes(saved if isinstance(saved, bytes) else saved.encode())
    assert_same(read_scenario(folder), read_scenario(SAVED))


def test_a_zip_may_hold_a_folder():
    files = {
        f"{home}/{path.name.upper()}": path.read_bytes() for path in SAVED.iterdir() for home in ("My city", "__MACOSX")
    }
    assert_same(read_scenario(zip_bytes(files)), read_scenario(SAVED))


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("scenario.toml", "format = 1", "format = 99", "format 99 is newer"),
        ("scenario.toml", "theta", "thetta", "scenario.toml: Unknown parameter 'thetta'"),
        ("scenario.toml", "0.3", "nan", "theta must be a finite number"),
        ("scenario.toml", "0.3", "0,3", "scenario.toml: .*line 7"),
        ("scenario.toml", "[parameters]", "", "belongs under"),
        ("lines.csv", "vehicle_capacity", "size", "lines.csv, row 1: the column 'vehicle_capacity' is missing"),
        ("lines.csv", "7.5", "-7.5", "lines.csv, row 2: frequency must be 0 or more"),
        ("lines.csv", "7.5", "NaN", "lines.csv, row 2: frequency must be a number"),
        ("lines.csv", "7.5", "", "row 2: line '007' has no frequency"),
        ("lines.csv", "7.5,", "7.5,5", "disagree"),
        ("lines.csv", "night", "NA", "row 4: line_id 'NA' is repeated"),
        ("lines.csv", 'express"', "express", "row 3: a quotation mark is not closed"),
        ("line_stops.csv", "night,2", "day,2", "line_stops.csv, row 9: line 'day' is not in lines.csv"),
        ("line_stops.csv", "4.5", "", "row 3: minutes is empty"),
        ("line_stops.csv", "4.5,1", "4.5,2", "board must be 1 or 0"),
        ("demand.csv", "1250.5", "1,250.5", "demand.csv, row 2: more cells than the header"),
        ("stops.csv", "43.303", "143.303", "not on the globe"),
        ("sections.csv", "01,Café", "home,Café", "no line runs from 'home'"),
    ],
)
def test_a_fault_is_named_with_its_file_and_row(folder, file, old, new, words):
    (folder / file).write_text((folder / file).read_text("utf-8").replace(old, new), "utf-8")
    with pytest.raises(InputError, match=words):
        read_scenario(folder)


def test_a_number_in_doubt_is_refused(folder):
    (folder / "demand.csv").write_text("origin;destination;trips\n01;NA;1.250\n")
    with pytest.raises(InputError, match=r"demand\.csv, row 2: trips '1\.250' could have decimals or thousands"):
        read_scenario(folder)


def test_a_zip_past_the_limit_is_refused_unread(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    monkeypatch.setattr(zipfile.ZipFile, "read", None)
    with pytest.raises(LimitError, match="once unpacked"):
        read_scenario(zip_bytes({"scenario.toml": b" " * 2000}))


def test_a_failed_write_leaves_the_folder_as_it_was(folder, monkeypatch):
    replace, moves = Path.replace, iter(range(99))

    def failing(path, target):
        if next(moves) == 9:
            raise OSError(28, "No space left on device")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises(InputError, match="No space left"):
        write_scenario(random_network(1), folder, force=True)
    assert {p.name: p.read_bytes() for p in folder.iterdir()} == {p.name: p.read_bytes() for p in SAVED.iterdir()}


def test_one_damaged_byte_spoils_one_character(folder):
    (folder / "stops.csv").write_bytes("stop_id,name\nCafé,Île Élysée\nhome,".encode() + b"\xe9")
    scenario = read_scenario(folder)
    assert scenario.network.stop_names[0] == "Île Élysée" and "1 damaged" in scenario.notes[0]


def test_a_few_cyrillic_words_in_their_code_page(folder):
    (folder / "stops.csv").write_bytes("stop_id,name\nhome,Гара Бирово\n".encode("cp1251"))
    assert read_scenario(folder).network.stop_names[0] == "Гара Бирово"


def test_a_zip_is_never_unpacked_to_disk(tmp_path, monkeypatch):
    (tmp_path / "inner").mkdir()
    monkeypatch.chdir(tmp_path / "inner")
    files = {path.name: path.read_bytes() for path in SAVED.iterdir()}
    assert read_scenario(zip_bytes({**files, "../lines.csv": b"stray"})).name == "Harbour"
    assert list(tmp_path.rglob("*")) == [tmp_path / "inner"]
