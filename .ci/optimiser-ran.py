"""Where its process cannot start, the optimiser still gives a plan: the quick method's. This fails on such a plan."""

import json
import sys
from pathlib import Path

cost, quick_cost = (json.loads(Path(name).read_bytes())["cost"] for name in sys.argv[1:])
print(f"The optimiser's plan costs {cost:,.0f}, and the quick method's {quick_cost:,.0f}.")
sys.exit(cost > 0.9 * quick_cost)
