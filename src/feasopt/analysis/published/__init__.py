"""The printed figures, and what can be said of them without a run."""
