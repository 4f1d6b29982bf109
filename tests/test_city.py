import pytest
from pytest import approx

from sample_networks import generate_city, load
from sample_networks.people import first_policy, with_generated_people
from sample_networks.places import stop_names
from solver_core import solve
from tests.builders import assert_same


def test_the_city_has_winnipegs_size_and_behaves():
    city = load("city")
    result = solve(city)
    assert (len(city.network.stop_ids), len(result.loading.sections)) == approx((690, 43_000), rel=0.03)
    assert (len(city.frequencies), result.served, result.warnings) == (133, 77_000, ())
    assert 1.3 < result.boardings_per_trip < 2 and 0.8 < result.fullest_segment[1] < 1.3
    assert "generated" in city.description


def test_every_stop_has_a_name_of_its_own():
    names = load("city").network.stop_names
    assert names[0] == "Central Station" and len(set(names)) == len(names)
    assert len(set(stop_names(7000))) == 7000


@pytest.mark.slow
def test_the_seed_decides_the_city():
    assert_same(with_generated_people(generate_city().with_counts(load("city").table("counts"))), load("city"))
    assert generate_city(seed=2).frequencies != load("city").frequencies


def test_a_large_theta_converges_on_the_city():
    result = solve(load("city").with_parameters(theta=20))
    assert result.converged and result.iterations < 60


def test_its_people_are_labelled_as_generated():
    city = load("city")
    people = city.places.numbers
    assert city.synthetic_places and (people.population.sum(), people.jobs.sum()) == (600_000, 300_000)
    assert first_policy(city).groups == ("low income", "no car")
    assert (people["low income"] <= people.population).all()
