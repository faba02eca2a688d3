"""Where the default target's time goes: one seed of each batch, scaled by its number of runs.

`shares.py hm aschea` measures only those algorithms.
"""

import sys
import time
from collections import Counter
from dataclasses import replace

from feasopt.experiment import records
from feasopt.experiment.config import Config
from feasopt.experiment.plan import Plan

WARM_UP = 20_000  # evaluations: enough for HM to compile all that a full run uses


def warm_up(batch):
    """Compile what the batch needs, without HM's long search for a reference point."""
    changes = {"reference_samples": 1} if batch.algorithm == "hm" else {}
    parameters = batch.settings.parameters.model_copy(update=changes)
    settings = replace(batch.settings, parameters=parameters, max_evaluations=WARM_UP)
    records.perform(replace(batch, settings=settings), 0)


def batches(names=()):
    plan = Plan(Config())
    distinct = {batch.key: batch for batch in plan.main + plan.on_equal_terms}.values()
    return [batch for batch in distinct if not names or batch.algorithm in names]


def core_seconds(names):
    seconds = Counter()
    for batch in batches(names):
        warm_up(batch)
        start = time.process_time()
        records.perform(batch, 0)
        seconds[batch.algorithm] += (time.process_time() - start) * len(batch.seeds)
    return seconds


if __name__ == "__main__":
    seconds = core_seconds(sys.argv[1:])
    print("| algorithm | core seconds | share |\n|---|--:|--:|")
    for name, spent in seconds.most_common():
        print(f"| `{name}` | {spent:.0f} | {spent / seconds.total():.0%} |")
