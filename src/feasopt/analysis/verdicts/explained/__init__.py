"""A reading of how CHDE's Table 2 was made, and the tests that could refute it.

The reading was found after seeing the table, and has three parts:

1. F and CR were drawn from 0 to 1, and not from the ranges that the paper states.
2. All 30 runs were reported, feasible or not, and ranked by the three feasibility rules.
3. The sum of squares of a deviation was divided by the size of the population, and not by 29.
"""
