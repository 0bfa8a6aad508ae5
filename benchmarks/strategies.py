"""Strategies on the sample, one core each: python benchmarks/strategies.py [GROUP]...

`all` is every built-in strategy; the other groups leave a part out, or swap it.
"""

import sys

from common import REFERENCE, RESULTS, SAMPLE

import relaxfix
from relaxfix.strategies.config import built_in


def guided(name):
    stages = [{"use": "anneal", "share": 0.17}, {"use": "bound", "method": "lp", "share": 0.5}]
    stages.append({"use": "fix-optimize", "neighbourhoods": [name]})
    return {"name": f"only {name}", "use": {"stages": stages}}


HALF = SAMPLE[1::2]
GUIDES = ("lp-guided", "capacity-duals")
GROUPS = {
    "all": (SAMPLE, 10, list(built_in())),
    "bonus": (HALF, 10, [{"use": "stadtler", "sweep": {"stadtler.bonus": [True, False]}}]),
    "guided": (HALF, 10, ["fix-optimize", *map(guided, GUIDES)]),
}

if __name__ == "__main__":
    folder = RESULTS / "strategies"  # one folder, so that the groups share their common runs
    for group in sys.argv[1:] or GROUPS:
        instances, limit, strategies = GROUPS[group]
        relaxfix.compare(instances, strategies, folder, time_limit=limit, reference=REFERENCE)
        print((folder / "summary.md").read_text(), flush=True)
