"""Weighs legal runs and prices them line by line."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from engine.model import KG_PER_TONNE, Coil, Job, Kg, LaneKind, Microns, Money, Plant, Priority, Run, Unit, grade_key
from engine.rules.demand import Demand, demands
from engine.rules.limits import band_for, passes

SetupKey: TypeAlias = tuple[str, Microns, tuple[Microns, ...]]

_ROUNDING = 1e-6  # sums of strip weights miss an exact quantity by less than this


def setup_key(coil: Coil, run: Run) -> SetupKey:
    """Equal for runs that need the same knives."""
    return grade_key(coil.grade), coil.thickness, tuple(sorted(lane.width for lane in run.lanes))


def slitter_minutes(plant: Plant, setups: int, runs: int) -> float:
    return setups * plant.slitter.setup_minutes + runs * plant.slitter.run_minutes


def slitter_cost(plant: Plant, setups: int, runs: int) -> Money:
    return slitter_minutes(plant, setups, runs) / 60 * plant.costs.slitter_per_hour


@dataclass(frozen=True, slots=True)
class Outcome:
    """What a plan does for one order. Amounts are in the order's own unit."""

    demand: Demand
    planned: float
    planned_kg: Kg
    strips: int

    @property
    def is_filler(self) -> bool:
        return self.demand.priority == Priority.OPTIONAL

    @property
    def short(self) -> float:
        missing = self.demand.least - self.planned
        return missing if missing > _ROUNDING and not self.is_filler else 0.0

    @property
    def surplus(self) -> float:
        extra = self.planned - self.demand.most
        return extra if extra > _ROUNDING else 0.0


@dataclass(slots=True)
class Figures:
    """A plan in numbers. Coil = strips + remnant + scrap; surplus is a part of the strips."""

    runs: int = 0
    setups: int = 0
    recut_lanes: int = 0  # rolled lanes too
    rolled_lanes: int = 0
    remnants: int = 0
    coil_kg: Kg = 0.0
    strip_kg: Kg = 0.0
    remnant_kg: Kg = 0.0
    surplus_kg: Kg = 0.0
    short_kg: Kg = 0.0
    rolled_kg: Kg = 0.0  # whole lanes, as they enter the laminator
    pass_kg: Kg = 0.0  # the same, once for each pass
    annealed_kg: Kg = 0.0
    slitter_trim_kg: Kg = 0.0
    recutter_trim_kg: Kg = 0.0
    spare_kg: Kg = 0.0  # unused width of master coils
    padding_kg: Kg = 0.0  # unused width of intermediate coils
    slitter_minutes: float = 0.0
    orders_due: int = 0  # all but filler
    orders_met: int = 0

    @property
    def scrap_kg(self) -> Kg:
        return self.slitter_trim_kg + self.recutter_trim_kg + self.spare_kg + self.padding_kg

    @property
    def scrap_pct(self) -> float:
        return 100 * self.scrap_kg / self.coil_kg if self.runs else 0.0

    @property
    def scrap_sources(self) -> dict[str, Kg]:
        """Each key has a label under `rules.scrap`."""
        return {
            "slitter_trim": self.slitter_trim_kg,
            "spare": self.spare_kg,
            "recutter_trim": self.recutter_trim_kg,
            "padding": self.padding_kg,
        }


def weigh(job: Job, runs: Iterable[Run]) -> Figures:
    """The steel and machine work of legal runs, without regard to what the orders want."""
    figures, setups = Figures(), set()
    for run in runs:
        coil = job.coil_by_id[run.coil]
        setups.add(setup_key(coil, run))
        _add_run(figures, job, coil, run)
    figures.setups = len(setups)
    figures.slitter_minutes = slitter_minutes(job.plant, figures.setups, figures.runs)
    return figures


def _add_run(figures: Figures, job: Job, coil: Coil, run: Run) -> None:
    plant, band = job.plant, band_for(job.plant.slitter.bands, coil.thickness)
    assert band is not None
    figures.runs += 1
    figures.coil_kg += coil.weight_kg
    figures.slitter_trim_kg += coil.weight_of(2 * band.trim)
    figures.spare_kg += coil.weight_of(coil.width - 2 * band.trim - sum(lane.width for lane in run.lanes))
    for lane in run.lanes:
        strips_width = sum(job.order_by_id[name].width for name in lane.orders)
        figures.strip_kg += coil.weight_of(strips_width)
        if lane.kind == LaneKind.REMNANT:
            figures.remnants += 1
            figures.remnant_kg += coil.weight_of(lane.width)
        if lane.is_intermediate:
            thickness = lane.strip_thickness(coil)
            recutter = band_for(plant.recutter.bands, thickness)
            assert recutter is not None
            figures.recut_lanes += 1
            figures.recutter_trim_kg += coil.weight_of(2 * recutter.trim)
            figures.padding_kg += coil.weight_of(lane.width - strips_width - 2 * recutter.trim)
            if lane.kind == LaneKind.ROLLED:
                figures.rolled_lanes += 1
                figures.rolled_kg += coil.weight_of(lane.width)
                figures.pass_kg += coil.weight_of(lane.width) * passes(plant, coil.thickness, thickness)
                figures.annealed_kg += coil.weight_of(strips_width)


def outcomes(job: Job, runs: Iterable[Run]) -> dict[str, Outcome]:
    """By order id, in the order of the book."""
    kg: dict[str, Kg] = defaultdict(float)
    strips: dict[str, int] = defaultdict(int)
    for run in runs:
        coil = job.coil_by_id[run.coil]
        for lane in run.lanes:
            for name in lane.orders:
                kg[name] += coil.weight_of(job.order_by_id[name].width)
                strips[name] += 1
    return {
        name: Outcome(
            demand, strips[name] if job.order_by_id[name].unit == Unit.STRIPS else kg[name], kg[name], strips[name]
        )
        for name, demand in demands(job).items()
    }


def add_orders(figures: Figures, orders: Mapping[str, Outcome]) -> None:
    for outcome in orders.values():
        figures.short_kg += outcome.short * outcome.demand.kg_per_unit
        figures.surplus_kg += outcome.surplus * outcome.demand.kg_per_unit
        figures.orders_due += not outcome.is_filler
        figures.orders_met += not (outcome.is_filler or outcome.short)


def cost_lines(plant: Plant, figures: Figures, orders: Mapping[str, Outcome]) -> dict[str, Money]:
    """Each key has a label under `rules.cost`."""
    costs = plant.costs
    return {
        "scrap": figures.scrap_kg / KG_PER_TONNE * costs.scrap_per_t,
        "setups": slitter_cost(plant, figures.setups, 0),
        "slitting": slitter_cost(plant, 0, figures.runs),
        "recutting": figures.recut_lanes * costs.recut_per_lane,
        "rolling": figures.pass_kg / KG_PER_TONNE * costs.rolling_per_t_pass,
        "annealing": figures.annealed_kg / KG_PER_TONNE * costs.annealing_per_t,
        "remnants": figures.remnants * costs.remnant_each + figures.remnant_kg / KG_PER_TONNE * costs.remnant_per_t,
        "surplus": sum(outcome.surplus * outcome.demand.surplus_per_unit for outcome in orders.values()),
        "shortage": sum(outcome.short * outcome.demand.shortage_per_unit for outcome in orders.values()),
    }
