# The known findings: published tables that differ from our runs by more than chance, and cells that
# cannot be right. `snakemake validate` fails on any other, and on an entry that no longer holds. A
# table whose verdict is borderline fails nothing, listed or not.
# `direction` is better or worse (said of our runs), or impossible. An entry without `cells` is
# about the whole table. The algorithm `problem` stands for Table 1 of the CHDE paper.
discrepancies:
  - algorithm: chde
    direction: better
    cause: >-
      The algorithm as described does better than its table: several published medians are worse
      than it allows, and some published runs stall where ours do not. The probable cause is that
      the scale factor F and the crossover rate CR were drawn from 0 to 1, against the paper's text,
      and that infeasible runs were reported too. The table passes under that reading
      (tables/chde_explained_steps), though g03 still fits badly. We found it after seeing the
      table, and only the authors can confirm it.
    tried: >-
      Some 60 hypotheses and 25 ways of reporting, in exploratory work. The studies repeat other
      donor rules, ties, single precision, bound repairs, a smaller population, and other ranges for
      F and CR.

  - algorithm: hm
    direction: worse
    cause: >-
      Our HM is rebuilt from second-hand descriptions and misses the quoted figures, which is no
      evidence against them. On g01, three variables range to 100 but are feasible only up to 3, so
      nearly every ray ends next to the reference point, and most runs stay there. On g07, our
      assumed fitness scaling selects too weakly.
    tried: >-
      Other mutation schedules and piece counts do not help. A narrower box gives the published g01,
      but changes the problem. Linear scaling mends most of g07, but then beats the published
      figures elsewhere, and we keep one setting for all problems.

  - algorithm: aschea
    direction: better
    cause: >-
      Our ASCHEA is rebuilt from second-hand descriptions and misses the quoted figures, which is no
      evidence against them. Its niching is a guess.
    tried: No niching, and other niche sizes, target shares, step sizes and tolerance schedules.

  - algorithm: problem
    direction: worse
    cause: >-
      The printed feasible share of g10 is larger than our reference sample allows. We cannot
      explain that one figure; the other twelve lie inside their interval.
    tried: The definition was checked against pygmo's.

  - algorithm: problem
    cells: {g02: [LI, NI], g04: [LI, NI], g10: [LI, NI], g13: [LE, NE]}
    direction: impossible
    cause: The table counts some nonlinear constraints as linear.
    tried: Each definition was probed for linearity, and checked against pygmo's.

  - algorithm: chde
    cells: {g01: std, g02: std, g04: std, g06: std, g07: std, g09: std, g11: std, g13: std}
    direction: impossible
    cause: >-
      No 30 numbers that are ranked by objective have so small a deviation and the rest of the row.
      The sum of squares was probably divided by about 60, the size of the population, and not by
      29. We found that after seeing the table, and cannot tell 60 from 58. Only the authors can
      confirm it.
    tried: >-
      Both usual divisors, and both rounding and cutting off. Dividing by 60 fits g10 only if the
      runs were ranked by the three rules, and not by objective.

  - algorithm: sr
    cells: {g13: mean}
    direction: impossible
    cause: >-
      Among the 30 runs that we assume, the published worst alone puts the mean higher. It would
      take 54 runs or more. The figure may be the median.
    tried: Both rounding and cutting off.

  - algorithm: aschea
    cells: {g04: [best, mean]}
    direction: impossible
    cause: The minus sign is missing. It may have been lost when the text was extracted.
    tried: The magnitude agrees with the optimum.
