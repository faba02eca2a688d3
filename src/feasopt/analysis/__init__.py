"""From runs to numbers. Imports go one way: `runs` ← `published` ← `verdicts` ← `gate`.

These words have one meaning throughout the analysis and the report:

batch            the runs of one algorithm on one problem under one setting
gathered runs    a batch's records, turned into a CSV with a row per run
reported runs    those that the default target makes: as many as we take each paper to have made
reference runs   many more, stored in `reference/`, against which published figures are tested
baseline         the reported runs as they were when last accepted, to notice any change
figure, cell     one printed number of a published table
subject          whom some figures are about: an algorithm, or "problem" for the problems
error            an objective's distance from the best known value
gap              the difference from a published figure, as a share of that figure
deviation        a standard deviation
typical results  the means, medians and worsts, as opposed to the bests
ρ                the share of a problem's box that is feasible
control          runs that did not make a published table, which its test should reject
study            runs of several variants of an algorithm, on seeds apart from all others
second-hand      rebuilt from others' descriptions, since we could not read its paper
"""
