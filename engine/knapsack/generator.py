"""Random instances by the recipe of Marques and Arenales (2002), section 5."""

from itertools import product
from random import Random
from typing import Any, NamedTuple

INSTANCES_PER_SET = 20
_LOW_LIMITS, _HIGH_LIMITS = (1, 3), (4, 15)


class Recipe(NamedTuple):
    """The inclusive ranges that differ between the paper's sets."""

    free_kinds: tuple[int, int]
    widths: tuple[int, int]
    class_limits: tuple[int, int]
    free_limits: tuple[int, int]


RECIPES = {
    letter: Recipe(*ranges)
    for letter, ranges in zip(
        "ABCDEFGHIJKLMNOP",
        product([(1, 3), (4, 10)], [(36, 105), (36, 444)], [_LOW_LIMITS, _HIGH_LIMITS], [_LOW_LIMITS, _HIGH_LIMITS]),
        strict=True,
    )
}


def generate_instances(seed: int = 0, per_set: int = INSTANCES_PER_SET) -> list[dict[str, Any]]:
    """The sixteen sets A to P, in the form that `read_problems` and the `knapsack` command take."""
    random = Random(seed)
    return [
        _instance(f"{letter}{number:02}", recipe, random)
        for letter, recipe in RECIPES.items()
        for number in range(1, per_set + 1)
    ]


def _instance(name: str, recipe: Recipe, random: Random) -> dict[str, Any]:
    def items(kinds: tuple[int, int], limits: tuple[int, int]) -> list[dict[str, int]]:
        widths = [random.randint(*recipe.widths) for _ in range(random.randint(*kinds))]
        return [
            {"width": width, "value": width + random.randint(1, 100), "limit": random.randint(*limits)}
            for width in widths
        ]

    class_count = random.randint(3, 8) - 1  # the paper's K counts the free items as a class
    return {
        "name": name,
        "capacity": 1200,
        "min_compartment": 154,
        "max_compartment": 456,
        "compartment_loss": 12,
        "classes": [
            {"cost": random.randint(1, 100), "items": items((2, 6), recipe.class_limits)} for _ in range(class_count)
        ],
        "free_items": items(recipe.free_kinds, recipe.free_limits),
    }
