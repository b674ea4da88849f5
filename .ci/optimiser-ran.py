"""Where its process cannot start, the optimiser still gives a plan, but proves no better bound than the quick method.

Takes the JSON of a plan by each method, and fails in that case.
"""

import json
import sys
from pathlib import Path

bound, quick_bound = (json.loads(Path(name).read_bytes())["lower_bound"] for name in sys.argv[1:])
print(f"The optimiser's bound is {bound:,.0f}, and the quick method's {quick_bound:,.0f}.")
sys.exit(bound <= quick_bound)
