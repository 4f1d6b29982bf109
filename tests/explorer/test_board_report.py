"""What a board must find in the report, its workbook and its places, on a town that can be worked out on paper."""

import io
import json
import re
from dataclasses import replace
from functools import cache
from html import unescape
from types import SimpleNamespace

import openpyxl
import pandas as pd
import pytest
from pytest import approx

from explorer.planning.compare.report import cautions, files, findings, maps, report, tables, trust
from explorer.planning.map.changes import preview
from solver_core import (
    Close,
    ComparisonTable,
    InputError,
    Notice,
    Project,
    SetHeadway,
    SetHeadways,
    SolverOptions,
    YearTable,
    project_zip,
    read_project,
    solve,
    write_project,
)
from solver_core.scenario.provenance import Provenance
from tests.projects.weekly import weekly

pytestmark = pytest.mark.slow

FORMULA = "=1+1<img/src=x>"
JARGON = (
    r"equilibri|converg|residual|logit|elasticit|headway|layover|segment|baseline|scenario|\bfelt\b|weighted|synthetic"
    r"|\bdemand\b|matrix|vehicle-hour|held.out|rmse|\bgeh\b|θ|theta|parameter|\bpaths?\b|throughput|total cost|\bnan\b"
)
SQUARE = "POLYGON ((0 0, 0 1, 1 1, 1 0, 0 0))"


@cache
def town():
    """Stops lie on a line: A at 0 km, B 3, D 4, E 5 and C 6. Route 2 alone serves D, and E but for Saturdays."""
    project = weekly()
    stops = project.baseline.table("stops")
    places = stops[["lon", "lat"]].assign(place_id="0" + stops.stop_id, name=FORMULA, population=100, jobs=50)
    places["no car"] = (stops.stop_id == "D") * 80
    places["outline"] = [SQUARE, *[""] * (len(stops) - 1)]
    demand = pd.DataFrame({"origin": ["A", "B", "D"], "destination": ["C", "C", "B"], "trips": [20, 2, 5]})
    project = project.with_baselines({name: each.with_demand(demand) for name, each in project.scenarios().items()})
    project = project.with_baseline(project.baseline.with_places(places)).with_policy(groups=["no car"])
    project = project.with_costs(per_hour=100, currency="$").with_brief(agency=FORMULA, recommendation="Thin it.")
    project = project.with_alternative("Shut", [Close("2")], [Notice("Over.", "over_max_load")])
    return project.with_alternative(FORMULA, [SetHeadways("1", {"Evening": 240})])


@cache
def solved():
    project = town()
    table = ComparisonTable({name: solve(project.scenario(name)) for name in ("Baseline", *project.names)})
    year = YearTable.of_project(project)
    return table, year, findings.options_of(year, {})


def text_of(page):
    markup = re.sub(r"<(script|style)\b.*?</\1>|<[^>]*>", " ", page.decode(), flags=re.DOTALL)
    return " ".join(unescape(markup).split())


@cache
def words():
    table, year, _ = solved()
    return text_of(report(table, {}, year=year))


def test_no_word_is_jargon_and_cost_is_money():
    reworded = " ".join([*cautions.SAME_WORDS.values(), *cautions.OF_ROUTES.values()])
    assert re.findall(JARGON, f"{words()} {reworded}", re.IGNORECASE) == []
    money = r"Cost a year|Cost of each rider won|costs (\$|the same as today)"
    assert "cost" not in re.sub(money, "", f"{words()} {reworded}").lower()


def test_the_first_page_says_who_does_best_and_who_pays():
    first_page = words().partition("Who loses, over the whole week")[0]
    assert f"{FORMULA} : 2 options compared" in first_page and "recommends: Thin it." in first_page
    assert "Money. “Shut” does best: it saves $" in first_page
    assert "All service ends at 1 stop (up to 1.0 km from one still served), and for about 100 residents" in first_page
    assert "Service ends for part of the week at 1 stop (up to 1.0 km" in first_page
    assert "It falls unevenly on “no car”: 40% of the residents who lose, against 16% of all" in first_page


def test_the_map_tells_closed_from_thinned():
    shut, thinned = solved()[2]
    assert maps.kinds_of_hops(shut) == {tuple(hop): kind for hop, kind in HOPS.items()}
    assert maps.kinds_of_hops(thinned)["A", "B"] == "less"


HOPS = {"AB": "same", "BC": "same", "BD": "none", "DE": "none", "AE": "same"}


def test_losses_in_a_period_that_is_not_in_view_are_those_of_its_own_comparison():
    thinned = solved()[2][1]
    evening = town().in_period("Evening")
    both = ComparisonTable({name: solve(evening.scenario(name)) for name in ("Baseline", FORMULA)})
    expected = both.comparison(FORMULA).losers.places.set_index("stop_id")
    found = thinned.worse_off.set_index("stop_id").loc[expected.index]
    assert town().period != "Evening" and len(expected) == 2
    assert found.clock_change.tolist() == approx(expected.clock_change.tolist(), rel=1e-3)
    assert found.riders.tolist() == approx([20 * 3 * 255, 2 * 3 * 255])
    assert tables.worst_delays(thinned).clock_change.iloc[0] == found.clock_change.max()
    assert list(thinned.fairness) == ["Midday", "Evening"]


def test_every_warning_of_a_preview_and_of_a_plan_is_there():
    shut, thinned = solved()[2]
    state = SimpleNamespace(options=SolverOptions(), project=town())
    previewed = preview.warnings(state, shut.before["Midday"], shut.after["Midday"], "2")
    assert previewed and all(cautions.in_plain_words(note, shut.label) in words() for note in previewed)
    assert cautions.SAME_WORDS["over_max_load"] in words()
    assert [warning.kind for warning in cautions.of_option(thinned)] == ["deep_cuts"]


def test_the_words_and_a_plans_warnings_are_saved():
    again = read_project(project_zip(town()))
    assert again.brief == town().brief
    assert [warning.kind for warning in again.alternative("Shut").warnings] == ["over_max_load"]
    assert not again.with_change("Shut", SetHeadway("1", 20)).alternative("Shut").warnings
    with pytest.raises(InputError, match="at most 300"):
        town().with_brief(question="?" * 301)


@pytest.mark.parametrize(
    ("held_out", "said"),
    [({"boardings": {"count": 8, "rmse_percent": 33}}, "boardings were typically 33% off"), ({}, "never tested")],
)
def test_trust_never_comes_from_the_fitted_counts(held_out, said):
    marks = Provenance(from_spread_counts=True, borrowed_from="AM", held_out=held_out)
    year = YearTable.of_project(Project("p", replace(town().baseline, estimated_demand=True, provenance=marks)))
    verdict = trust.verdict(year, "Boardings are typically 1% off.")
    assert said in verdict.headline and "1%" not in str(verdict)
    assumed = str(trust.assumptions(year))
    assert "time of day is assumed" in assumed and "Nothing was counted" in assumed


def test_text_stays_text_in_the_workbook_and_the_places():
    book = openpyxl.load_workbook(io.BytesIO(files.workbook(*solved())))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value == FORMULA} == {"s"}
    assert ("Stops that lose all service", 1, 0) in list(book["Who loses"].values)

    features = json.loads(files.places_geojson(*solved()[1:]))["features"]
    assert features[0]["geometry"] == {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]]}
    places = [feature["properties"] for feature in features]
    assert [(place["place_id"], place["name"]) for place in places if place["Shut: loses_all_service"]] == [
        ("0D", FORMULA)
    ]


@pytest.mark.parametrize("only", [(), ("--in", "Midday")])
def test_the_command_writes_all_three(command, tmp_path, only):
    write_project(town(), tmp_path / "p.zip")
    page, book, places = (tmp_path / name for name in ("r.html", "r.xlsx", "r.geojson"))
    command("compare", tmp_path / "p.zip", *only, "--report", page, "--workbook", book, "--geojson", places)
    assert "Thin it." in text_of(page.read_bytes()) and b"<img/" not in page.read_bytes()
    assert "Fairness" in openpyxl.load_workbook(book).sheetnames
    assert len(json.loads(places.read_bytes())["features"]) == 5
