"""An algorithm of your own, in plain Python."""

import numpy as np


def search(run, step=0.1):
    """A hill climber whose steps shrink as the budget runs out."""
    budget, width = run.remaining, run.upper - run.lower
    x = run.rng.uniform(run.lower, run.upper)
    score = run.evaluate(x)
    while run.remaining:
        sigma = step * width * (run.remaining / budget) ** 4
        child = np.clip(run.rng.normal(x, sigma), run.lower, run.upper)
        child_score = run.evaluate(child)
        if not run.better(score, child_score):
            x, score = child, child_score
