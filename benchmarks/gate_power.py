"""What the gate notices: CHDE at full size, changed and unchanged, against the baseline."""

import argparse
from concurrent.futures import ThreadPoolExecutor

import pandas as pd

from feasopt.analysis.gate.rules import Gate
from feasopt.analysis.runs import samples
from feasopt.analysis.verdicts.reference import Reference
from feasopt.experiment import records
from feasopt.experiment.config import Config
from feasopt.experiment.plan import Plan

CHANGES = {
    "population 40": {"parameters": {"chde": {"population": 40}}},
    "population 120": {"parameters": {"chde": {"population": 120}}},
    "f_min 0.45": {"parameters": {"chde": {"f_min": 0.45}}},
    "random repair": {"parameters": {"chde": {"repair": "random"}}},
    "half the budget": {"max_evaluations": 174_000},
    "no immediate replacement": {"parameters": {"chde": {"immediate_replacement": False}}},
}
OTHER_SEEDS = (5001, 6001, 7001, 8001, 9001)


def trial(name, config):
    plan, gate = Plan(Config(**config)), Gate()
    made = (records.perform(batch, seed) for batch in plan.main for seed in batch.seeds)
    own = samples.from_runs(pd.DataFrame(map(records.as_row, made)), plan.main)
    reference = Reference.read(plan.reference_folder)
    gate.check_baseline(own, samples.read(plan.config.baseline, ""), reference.runs)
    gate.check_reference_runs(own, reference.runs, reference.choose(own)[1])
    verdict = f"fails: {gate.failures[0]}" if gate.failures else "passes"
    return f"| {name} | {plan.config.base_seed} | {verdict} |"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--unchanged", default="chde", help="the algorithms to run on other seeds")
    unchanged = parser.parse_args().unchanged
    trials = [
        (name, {"algorithms": "chde", "base_seed": seed, **change})
        for seed in (1, OTHER_SEEDS[0])
        for name, change in CHANGES.items()
    ]
    trials += [("none", {"algorithms": unchanged, "base_seed": seed}) for seed in OTHER_SEEDS]
    print("| change | base seed | the gate |\n|---|--:|---|")
    with ThreadPoolExecutor() as pool:
        print(*pool.map(lambda arguments: trial(*arguments), trials), sep="\n")
