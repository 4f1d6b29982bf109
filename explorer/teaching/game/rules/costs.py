"""The model behind a game: the paths on offer, and their minutes at the flows that the riders' picks make.

Those who ride a journey share its trips equally. The trips of a journey that nobody rides stay on the network, spread
as in the model's equilibrium, so the demand is the same in every round however many play.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import islice

import numpy as np

from explorer.common.words import line_label, shortened
from explorer.teaching.game.rules import limits
from explorer.teaching.game.rules.records import Cost, Game, Journey, Path, Ride, Round, Service
from solver_core import Equilibrium, Floats, Scenario, best_possible, read_scenario, solve

NO_COST = Cost(0.0, 0.0, 0.0)
BEST_ITERATIONS = 300  # a class is waiting, and the chart shows tenths of a minute


@lru_cache(maxsize=32)
def scenario_in(zipped: bytes) -> Scenario:
    """A game's scenario, with every line at its usual frequency."""
    return read_scenario(zipped)


def model_of(zipped: bytes, service: Service) -> "Model":
    """A game's scenario with this service, solved. Raises InputError for a bad frequency or fare."""
    return _model(zipped, tuple(service.frequencies.items()), tuple(service.fares.items()))


@lru_cache(maxsize=64)
def _model(zipped: bytes, frequencies: tuple[tuple[str, float], ...], fares: tuple[tuple[str, float], ...]) -> "Model":
    return Model(solve(scenario_in(zipped).with_frequencies(dict(frequencies)).with_fares(dict(fares))))


class Model:
    """The cost model of one service. A `flow` is riders an hour by section."""

    def __init__(self, equilibrium: Equilibrium) -> None:
        self.equilibrium = equilibrium
        self.scenario = equilibrium.scenario
        sections = equilibrium.loading.sections
        stop_ids = self.scenario.network.stop_ids
        legs = zip(stop_ids[sections.tail], stop_ids[sections.head], (~sections.ride).tolist(), strict=True)
        self._section = {leg: section for section, leg in enumerate(legs)}

    @cached_property
    def best(self) -> float:
        """The best possible, in minutes a trip."""
        total_cost = best_possible(self.equilibrium, max_iterations=BEST_ITERATIONS).total_cost
        return total_cost / self.scenario.parameters.value_of_time / self.equilibrium.served

    def paths(self, journey: Journey) -> list[Path]:
        """The likeliest paths at the equilibrium, with no costs yet. They go by name, so their order is no hint."""
        table = self.equilibrium.paths(journey.origin, journey.destination, limits.PATHS)
        network = self.scenario.network
        line_names = {line: shortened(line_label(self.scenario, line), 24) for line in network.line_ids}
        found = []
        for stops, lines in zip(table.stops, table.lines, strict=True):
            # A line may itself be called "walk", so the word counts only where there is such a walk.
            legs = zip(stops[:-1], stops[1:], lines, strict=True)
            walks = tuple(line == "walk" and (one, other, True) in self._section for one, other, line in legs)
            names = [shortened(network.stop_names[network.stop_number(stop)], 24) for stop in stops]
            ridden = [" + ".join(line_names.get(line, line) for line in leg.split(" + ")) for leg in lines]
            found.append(Path(tuple(stops), walks, f"{' → '.join(names)} ({', '.join(ridden)})", NO_COST))
        return sorted(found, key=lambda path: (len(path.stops), path.name))

    def sections(self, path: Path) -> list[int]:
        """A path's sections, less any that this service lacks."""
        return [self._section[leg] for leg in path.legs if leg in self._section]

    def unplayed_flow(self, played: Sequence[Journey]) -> Floats:
        """The equilibrium's flow of all trips but those of these journeys."""
        demand = self.scenario.demand
        trips = demand.trips.copy()
        for journey in played:
            trips[(demand.origin_ids == journey.origin) & (demand.destination_ids == journey.destination)] = 0
        loading = self.equilibrium.loading
        return loading.flows(self.equilibrium.point.guess, self.scenario.parameters.theta, trips[loading.pairs])

    def flow(self, journeys: Sequence[Journey], paths: Sequence[Sequence[Path]], rides: Sequence[Ride]) -> Floats:
        """The flow that these picks make, with the trips that nobody plays."""
        riders = Counter(ride.journey for ride in rides)
        flow = self.unplayed_flow([journeys[journey] for journey in riders])
        for (journey, path), count in Counter(rides).items():
            flow[self.sections(paths[journey][path])] += journeys[journey].trips * count / riders[journey]
        return flow

    def at(self, flow: Floats) -> Equilibrium:
        """The network under `flow`, in the form that charts and tables read. It is no equilibrium."""
        crowding = self.equilibrium.crowding
        loads = crowding.segment_loads(flow)
        point = self.equilibrium.point._replace(flow=flow, loads=loads, minutes=crowding.minutes_at(loads, flow))
        return replace(self.equilibrium, point=point)

    def cost(self, path: Path, loaded: Equilibrium) -> Cost:
        """What a path costs on the network that `at` gave."""
        sections = self.sections(path)
        minutes = float(loaded.point.minutes[sections].sum())
        paid = float(loaded.section_fares[sections].sum() + loaded.section_charges[sections].sum())
        return Cost(minutes, paid, minutes + paid / self.scenario.parameters.value_of_time)


def loaded_in(game: Game, round: Round, service: Service) -> Equilibrium:
    """The network with this service, as the riders of a round loaded it."""
    model = model_of(game.scenario, service)
    return model.at(model.flow(game.journeys, round.paths, game.rides(round)))


def last_loaded(game: Game) -> Equilibrium:
    """The service as it is now, under the last round's riders, or with nobody on it before the first."""
    if game.played:
        return loaded_in(game, game.played[-1], game.service)
    model = model_of(game.scenario, game.service)
    return model.at(np.zeros(len(model.equilibrium.point.flow)))


def paths_on_offer(game: Game) -> tuple[tuple[Path, ...], ...]:
    """By journey, the next round's paths, with their costs at the last round's loads, or on an empty network.

    Minutes are kept to the tenth that players see, since θ is fitted to what they saw.
    """
    model = model_of(game.scenario, game.service)
    loaded = last_loaded(game)

    def priced(path: Path) -> Path:
        minutes, paid, compared = model.cost(path, loaded)
        return replace(path, shown=Cost(round(minutes, 1), round(paid, 2), round(compared, 1)))

    return tuple(tuple(map(priced, model.paths(journey))) for journey in game.journeys)


def journeys_with_a_choice(first: Model, usual: Model) -> tuple[Journey, ...]:
    """The busiest journeys that have a path in the `first` round, and several then or with the `usual` service."""

    def has_choice(journey: Journey) -> bool:
        return len(first.paths(journey)) > 1 or len(usual.paths(journey)) > 1

    return tuple(islice(filter(has_choice, _served_journeys(first)), limits.JOURNEYS))


def _served_journeys(model: Model) -> Iterator[Journey]:
    """The busiest first."""
    network = model.scenario.network
    served = model.equilibrium.od.query("served and trips > 0")
    trips = served.groupby(["origin", "destination"], sort=False).trips.sum()
    for (origin, destination), total in trips.sort_values(ascending=False, kind="stable").items():
        names = [network.stop_names[network.stop_number(stop)] for stop in (origin, destination)]
        yield Journey(origin, destination, float(total), " to ".join(names))


def next_journey(journeys: Sequence[Journey], taken: Sequence[int]) -> int:
    """The journey for one more rider, so that riders are in proportion to trips (Sainte-Laguë's method)."""
    riders = Counter(taken)
    return max(range(len(journeys)), key=lambda journey: journeys[journey].trips / (2 * riders[journey] + 1))
