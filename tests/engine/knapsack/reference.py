"""An independent statement of the model: small random problems, a judge and brute force."""

from functools import cache
from itertools import product
from math import isclose

from engine.knapsack.problem import Item, ItemClass, Problem


def random_problem(random, *, extras, scale=1):
    """A problem small enough for brute force. A large `scale` gives widths that share no grid."""

    def width(low, high):
        return random.randint(low * scale, high * scale)

    def items(most):
        return tuple(
            Item(width(2, 14), random.randint(0, 30) / random.choice(divisors), random.randint(0, 4))
            for _ in range(random.randint(0, most))
        )

    def item_class():
        least = width(0, 16)
        limits = {
            "max_items": random.choice([None, 1, 2, 3]),
            "cost_per_width": random.choice([0, 0.25, 1.5]) / scale,
            "padded": random.random() < 0.5,
        }
        return ItemClass(
            items(3), random.randint(0, 12), least, least + width(0, 14), width(0, 3), **limits if extras else {}
        )

    divisors = [1, 7] if extras else [1]
    classes = tuple(item_class() for _ in range(random.randint(0, 3)))
    return Problem(width(0, 70), classes, items(3), random.choice([None, 0, 1, 2, 3, 5]) if extras else None)


def measure_compartment(group, counts):
    """The width and net value of a compartment, or None where the model forbids it."""
    width = group.loss + sum(count * item.width for count, item in zip(counts, group.items, strict=True))
    if group.padded:
        width = max(width, group.min_width)
    if not group.min_width <= width <= group.max_width or not any(counts):
        return None
    if group.max_items is not None and sum(counts) > group.max_items:
        return None
    value = sum(count * item.value for count, item in zip(counts, group.items, strict=True))
    return width, value - group.cost - group.cost_per_width * width


def assert_feasible(problem, solution):
    width = value = 0
    for count, item in zip(solution.free_counts, problem.free_items, strict=True):
        assert 0 <= count <= item.limit
        width, value = width + count * item.width, value + count * item.value
    for compartment in solution.compartments:
        measured = measure_compartment(problem.classes[compartment.class_index], compartment.counts)
        assert measured is not None
        assert compartment.width == measured[0]
        assert min(compartment.counts) >= 0
        width, value = width + measured[0], value + measured[1]
    for class_index, group in enumerate(problem.classes):
        for index, item in enumerate(group.items):
            assert sum(c.counts[index] for c in solution.compartments if c.class_index == class_index) <= item.limit
    assert width <= problem.capacity
    assert problem.max_parts is None or len(solution.compartments) + sum(solution.free_counts) <= problem.max_parts
    assert isclose(solution.value, value, abs_tol=1e-9)


def every_compartment(group):
    """(counts, width, value) of each compartment that the model allows."""
    every = product(*(range(item.limit + 1) for item in group.items))
    return [(counts, *measured) for counts in every if (measured := measure_compartment(group, counts))]


def brute_force(problem):
    """The optimum, by trying every sequence of compartments and free items."""
    groups = [(group.items, every_compartment(group)) for group in problem.classes]
    groups += [((item,), [((1,), item.width, item.value)]) for item in problem.free_items]
    limits = [tuple(item.limit for item in items) for items, _ in groups] + [()]

    @cache
    def best(index, left, room, parts):
        if index == len(groups):
            return 0
        result = best(index + 1, limits[index + 1], room, parts)
        for counts, width, value in groups[index][1]:
            if width <= room and parts != 0:
                rest = tuple(have - count for have, count in zip(left, counts, strict=True))
                if min(rest) >= 0:
                    result = max(result, value + best(index, rest, room - width, parts and parts - 1))
        return result

    return best(0, limits[0], problem.capacity, problem.max_parts)
