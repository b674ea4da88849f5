"""The kinds of coil that the programme tells apart, each on each slitter that may cut it."""

import math
from dataclasses import dataclass

import numpy as np

from engine.planning.column_generation.pricing import COIL
from engine.planning.simulated_annealing.encoding import Encoding
from engine.planning.simulated_annealing.kernels.arrays import GRAM, NONE, Record, Records

_ROUGH_WEIGHT_RATIO = 2


@dataclass(frozen=True)
class Way:
    """One kind of coil on one slitter."""

    kind: int
    gauge: int
    coil: Record
    serves: Records  # for each order
    least_share: float  # of the coil, in its lightest part; 1 if it is cut only whole


def kinds_of(encoding: Encoding, is_rough: bool = False) -> list[list[int]]:
    """The records of interchangeable coils. A coil that may be divided is listed by its first record.

    Rough kinds join coils of about the same weight, with the middle one first. They give good prices, but no bound.
    """
    alike: dict[object, list[int]] = {}
    keys = encoding.coil_table[["shelf", "class_bit", "width", "span", "free_kg"]].tolist()
    for index in encoding.first_record.values():
        *key, kg = keys[index]
        alike.setdefault((*key, round(math.log(kg, _ROUGH_WEIGHT_RATIO)) if is_rough else kg), []).append(index)
    by_weight = (sorted(records, key=lambda index: keys[index][-1]) for records in alike.values())
    return [each[len(each) // 2 :] + each[: len(each) // 2] if is_rough else each for each in by_weight]


def ways_of(encoding: Encoding, kinds: list[list[int]]) -> list[list[Way]]:
    """By kind. Each has at least one."""
    orders, found = encoding.order_table, []
    for kind, records in enumerate(kinds):
        coil, ways = encoding.coil_table[records[0]], []
        shelf, kg = encoding.shelf_table[coil["shelf"]], float(coil["free_kg"])
        strip_kg = orders["width"] * kg / coil["width"]
        for number in range(shelf["first_gauge"], shelf["first_gauge"] + shelf["gauge_count"]):
            gauge, routes = encoding.gauge_table[number], encoding.route_table[number]
            if coil["class_bit"] & gauge["refused"]:
                continue
            share = gauge["min_part"] / kg if kg >= 2 * gauge["min_part"] else 1.0
            pieces = np.maximum(1, np.ceil(strip_kg / orders["max_coil_kg"] - 1e-9)) if share == 1 else 1
            serves = (routes["family"] != NONE) & (routes["refused"] & coil["class_bit"] == 0)
            serves &= strip_kg / pieces >= orders["min_coil_kg"] - GRAM
            room = max(0, coil["span"] - gauge["trims"])
            record = np.array([(room, gauge["min_remnant"], kg, kg / coil["width"], gauge["run_each"])], COIL)[0]
            ways.append(Way(kind, number, record, serves, float(share)))
        found.append(ways)
    return found


def relaxed_routes(encoding: Encoding) -> Records:
    """The pricing rolls no strip that could go unrolled. Such a strip may fill up a rolled lane that is too narrow,
    so lanes of its thickness lose their least width."""
    table = encoding.route_table.copy()
    for row, gauge in zip(table, encoding.gauges, strict=True):
        routes = (route for own in gauge.routes.values() for route in own.values())
        optional = [route.order.thickness for route in routes if route.rolled and not route.needs_rolling]
        row["min_width"][np.isin(row["family"], optional)] = 0
    return table
