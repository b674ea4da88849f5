"""Table 1 of Marques and Arenales (2002) beside our methods and the optimum.

python -m tests.benchmarks.knapsack_table [--seed N | --file FILE.json]
"""

import argparse
import json
from collections import defaultdict
from pathlib import Path
from statistics import fmean

from engine.knapsack import generate_instances, read_problems, solve

# The paper's mean values for decomposition, best compartment and z best (z = 2), on its own unpublished instances.
PAPER = {
    "A": (2212.50, 2143.00, 2298.40),
    "B": (2172.00, 2140.30, 2206.70),
    "C": (2400.90, 2647.70, 2439.70),
    "D": (2850.40, 2895.50, 2875.20),
    "E": (1549.30, 1578.90, 1679.30),
    "F": (2032.40, 1983.60, 2044.50),
    "G": (1920.70, 1939.20, 2075.50),
    "H": (2138.30, 2193.10, 2180.40),
    "I": (2376.40, 2364.90, 2412.50),
    "J": (2594.10, 2465.80, 2602.10),
    "K": (2779.50, 2702.20, 2806.20),
    "L": (2988.20, 2937.60, 3001.90),
    "M": (2007.10, 1920.90, 2038.20),
    "N": (2474.20, 2480.80, 2474.20),
    "O": (1949.00, 1914.40, 2055.80),
    "P": (2476.00, 2319.20, 2537.10),
}
METHODS = ("decomposition", "best-compartment", "z-best", "w-capacities", "exact")


def row(*cells):
    print("| " + " | ".join(cell if isinstance(cell, str) else f"{cell:.0f}" for cell in cells) + " |")


def means(rows):
    return [fmean(column) for column in zip(*rows, strict=True)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--file", type=Path, help="instances named A01 to P20, instead of generated ones")
    arguments = parser.parse_args()
    records = json.loads(arguments.file.read_bytes()) if arguments.file else generate_instances(arguments.seed)
    by_set = defaultdict(list)
    for problem in read_problems(records):
        by_set[problem.name[0]].append([solve(problem, method).value for method in METHODS])
    values = [each for rows in by_set.values() for each in rows]

    row("Set", "Paper 4.1", "Paper 4.2", "Paper 4.3", *(f"`{method}`" for method in METHODS[:-1]), "Optimum")
    row("---", *["--:"] * 8)
    for letter, rows in by_set.items():
        row(letter, *PAPER[letter], *means(rows))
    overall = means(values)
    row("Mean", *means(PAPER.values()), *overall)
    row("% of optimum", "", "", "", *(f"{100 * mean / overall[-1]:.1f}" for mean in overall))
    hits = [sum(each[index] == each[-1] for each in values) for index in range(len(METHODS))]
    row(f"Optimal, of {len(values)}", "", "", "", *hits)


if __name__ == "__main__":
    main()
