"""What every algorithm stands on: problems, the feasibility rules and the state of a run."""
