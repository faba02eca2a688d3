"""The domain: a problem, the three feasibility rules and the result of a run."""
