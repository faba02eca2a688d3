"""Where the default target's time goes: one seed of each batch, scaled by its number of runs."""

import time
from collections import Counter
from dataclasses import replace

from feasopt.experiment import records
from feasopt.experiment.config import Config
from feasopt.experiment.plan import Plan

if __name__ == "__main__":
    plan, seconds = Plan(Config()), Counter()
    for batch in {batch.key: batch for batch in plan.main + plan.comparison}.values():
        warm_up = replace(batch.settings, max_evaluations=1)
        records.perform(replace(batch, settings=warm_up), 0)
        start = time.perf_counter()
        records.perform(batch, 0)
        seconds[batch.algorithm] += (time.perf_counter() - start) * len(batch.seeds)
    print("| algorithm | core seconds | share |\n|---|--:|--:|")
    for name, spent in seconds.most_common():
        print(f"| `{name}` | {spent:.0f} | {spent / seconds.total():.0%} |")
