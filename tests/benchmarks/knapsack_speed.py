"""The exact knapsack method against CP-SAT, instance by instance, each in a fresh process of one run.

    python -m tests.benchmarks.knapsack_speed PYTHON_WITH_ORTOOLS [--file FILE.json] [--each]

Exits 1 if the two disagree on an optimum.
"""

import argparse
import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

from tests.builders import SHARED

MAIN = Path(__file__).resolve().parents[2] / "main.py"


def answers(*command):
    output = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    return [json.loads(line) for line in output.splitlines()]


def print_row(label, pairs):
    ours, theirs = (sum(pair[side]["seconds"] for pair in pairs) for side in (0, 1))
    ratios = [peer["seconds"] / own["seconds"] for own, peer in pairs]
    faster = sum(ratio > 1 for ratio in ratios)
    print(
        f"| {label} | {1000 * ours:.2f} | {1000 * theirs:.0f} | 1/{theirs / ours:.0f} "
        f"| {faster} of {len(pairs)} | {min(ratios):.1f} × |"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer_python", nargs="?", default=sys.executable, help="a Python that has ortools")
    parser.add_argument("--file", type=Path, default=SHARED / "cases" / "knapsacks.json")
    parser.add_argument("--each", action="store_true", help="a row for each instance, not for each set")
    arguments = parser.parse_args()
    if not SHARED.is_dir():
        print("Skipped: the shared folder, which holds the CP-SAT model, is absent.")
        return 0
    if subprocess.run([arguments.peer_python, "-c", "import ortools"], capture_output=True, check=False).returncode:
        parser.error(f"{arguments.peer_python} has no ortools; name a Python that has")

    ours = answers(sys.executable, MAIN, "knapsack", arguments.file)
    theirs = answers(arguments.peer_python, SHARED / "peers" / "cpsat_knapsack.py", arguments.file)
    pairs = list(zip(ours, theirs, strict=True))
    groups = defaultdict(list)
    for own, peer in pairs:
        groups[own["name"] if arguments.each else own["name"][:1]].append((own, peer))
    print("| Instances | `exact`, ms | CP-SAT, ms | Ratio | `exact` is faster on | Smallest lead |")
    print("| --- | --: | --: | --: | --: | --: |")
    for label, group in (*groups.items(), ("All", pairs)):
        print_row(label, group)
    if differing := [own["name"] for own, peer in pairs if own["value"] != peer["value"]]:
        print(f"\nThe optima differ on {', '.join(differing)}.")
    return 1 if differing else 0


if __name__ == "__main__":
    sys.exit(main())
