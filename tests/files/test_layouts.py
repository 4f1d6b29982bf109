"""One demand in many layouts, with stop ids that are also its numbers of trips. None may be misread."""

import csv
import io

import h5py
import numpy as np
import pytest

from solver_core import InputError, load_demand
from tests.builders import network
from tests.files.test_demand import trips, workbook

SEEDS = range(6)
HEADERS = {
    "English": ("origin", "destination", "trips"),
    "Spanish": ("origen", "destino", "viajes"),
    "Hungarian": ("honnan", "hova", "utasok"),
    "Visum": ("FROMZONENO", "TOZONENO", "MATVALUE(1)"),
}
MAY_BE_REFUSED = ("Hungarian", "no header", "bare", "number in the corner")


def draw(seed):
    """Stops, and trips by pair. On even seeds every number of trips is a stop's id, and on odd ones most are."""
    random = np.random.default_rng(seed)
    count = random.integers(3, 9)
    stops = [int(stop) for stop in random.permutation(np.arange(1, 13))[:count]]
    stops = sorted(stops) if seed % 3 else stops
    pairs = [(a, b) for a in stops for b in stops if a != b]
    chosen = sorted(random.choice(len(pairs), random.integers(2, len(pairs) + 1), replace=False))
    return stops, {pairs[pair]: int(random.choice(stops + [15, 40, 120] * (seed % 2))) for pair in chosen}


def long_tables(demand):
    rows = [(*pair, number) for pair, number in demand.items()]
    later = [(a, b, number + 1) for a, b, number in rows]
    for language, header in (*HEADERS.items(), ("no header", None)):
        table = [header, *rows] if header else rows
        yield language, table, {}
        yield f"{language}, titled", [["Survey of 2026"], [], *table], {}
        yield f"{language}, trips first", [(number, a, b) for a, b, number in table], {}
        yield f"{language}, with names", [(a, f"at {a}", b, f"at {b}", number) for a, b, number in table], {}
    header = HEADERS["English"]
    yield "destination first", [(b, number, a) for a, b, number in (header, *rows)], {}
    yield "numbered rows", [("", *header), *((place, *row) for place, row in enumerate(rows))], {}
    yield "decimal ids", [header, *((f"{a}.0", f"{b}.0", number) for a, b, number in rows)], {}
    yield "quarter hours", [("from", "to", "trips/15min"), *((a, b, number / 4) for a, b, number in rows)], {}
    by_hour = [("hour", *header), *((7, *row) for row in rows), *((8, *row) for row in later)]
    yield "hours in rows", by_hour, {"where": {"hour": "7"}}
    yield "hours in columns", [("from", "to", 7, 8), *((*row, 1) for row in rows)], {"where": {"period": "7"}}
    yield "stacked tables", [["PM"], header, *later, [], ["AM"], header, *rows], {"where": {"period": "AM"}}


def matrices(stops, demand):
    def body(empty=0):
        return [[a, *(demand.get((a, b), empty) for b in stops)] for a in stops]

    for corner in ("", "from/to", "zone", "Matrix 1"):
        yield f"matrix, corner '{corner}'", [[corner, *stops], *body()], {}
    yield "number in the corner", [[0, *stops], *body()], {}
    yield "matrix, blanks", [["", *stops], *body("")], {}
    yield "matrix, no corner", [stops, *body()], {}
    yield "matrix, indented", [[], *(["", "", *row] for row in (["origin", *stops], *body()))], {}
    yield "matrix, rows reversed", [["", *stops], *body()[::-1]], {}
    yield "matrix, transposed", list(zip(["to\\from", *stops], *body(), strict=True)), {}
    yield "matrix, used rows only", [["", *stops], *(row for row in body() if any(row[1:]))], {}
    summed = [[*row, sum(row[1:])] for row in body()]
    yield "matrix, totals", [["", *stops, "Total"], *summed, ["Total", *np.sum(summed, axis=0)[1:].tolist()]], {}
    other = [[a, *stops] for a in stops]  # every row is like a header
    yield "matrix, stacked", [["AM"], ["", *stops], *body(), ["PM"], ["", *stops], *other], {"where": {"period": "AM"}}
    beside = [["period", "from", *stops], *(["AM", *row] for row in body()), *(["PM", *row] for row in other)]
    yield "matrix, periods beside", beside, {"where": {"period": "AM"}}
    yield "bare", [row[1:] for row in body()], {}


def as_csv(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue().encode()


def omx(matrices, lookups):
    """`matrices` and `lookups` map a name to its values and its attributes."""
    saved = io.BytesIO()
    with h5py.File(saved, "w") as file:
        for group, arrays in (("data", matrices), ("lookup", lookups)):
            for name, (values, attributes) in arrays.items():
                file.create_dataset(f"{group}/{name}", data=values).attrs.update(attributes)
    return saved.getvalue()


def files(seed, stops, demand):
    for place, (name, rows, options) in enumerate((*long_tables(demand), *matrices(stops, demand))):
        turn = (seed + place) % 4
        data = as_csv(rows, ",\t|"[turn]) if turn < 3 else workbook(Sheet=rows, padded=False)
        yield name, data, options
        if options:
            yield f"{name}, with no choice made", data, {}
    origins = sorted({a for a, _ in demand})
    cells = [[demand.get((a, b), -1) for b in stops] for a in origins]
    yield "OMX", omx({"m": (cells, {"NA": -1})}, {"i": (origins, {"DIM": 0}), "j": (stops, {"DIM": 1})}), {}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.slow
def test_each_layout_reads_back_equal_or_is_refused(seed):
    stops, demand = draw(seed)
    base = network({"L": (6, " 2 ".join(map(str, stops)))}, [])
    expected = {(str(a), str(b)): number for (a, b), number in demand.items()}
    read = []
    refused = []
    for name, data, options in files(seed, stops, demand):
        try:
            found = trips(load_demand(base, data, **options))
        except InputError as error:
            assert any(words in name for words in (*MAY_BE_REFUSED, "no choice made")), (name, str(error))
            refused.append(name)
        else:
            assert found == expected, name
            assert "no choice made" not in name
            read.append(name)
    assert len(read) > 2 * len(refused)
