"""The problems, the statistics and their figures are found in a `Grid`."""
