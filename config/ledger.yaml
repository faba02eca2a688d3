# The known findings: published tables that fail their test, and cells that cannot be right.
# `snakemake validate` fails on any other, and on an entry that no longer holds. A table whose
# verdict is borderline fails nothing, listed or not.
# `direction` is better or worse (said of the replication), or impossible. An entry without `cells`
# is about the whole table. The algorithm `problem` stands for Table 1 of the CHDE paper.
discrepancies:
  - algorithm: chde
    direction: better
    cause: >-
      Several published medians are worse than the algorithm as described allows. Some published
      runs also stall where ours do not; in our experiments that needs an F far below the stated
      range. The cause is unknown.
    tried: >-
      Other donor rules, ties, single precision, bound repairs, a smaller population, and wider
      ranges for F and CR. Drawing both from 0 comes closest, but predicts infeasible runs that the
      paper does not mention.

  - algorithm: hm
    direction: worse
    cause: >-
      The failure is ours: our HM is rebuilt from second-hand descriptions. On g01, three
      variables range to 100 but are feasible only up to 3, so nearly every ray ends next to the
      reference point, and most runs stay there. On g07, our assumed fitness scaling selects too
      weakly.
    tried: >-
      Other mutation schedules and piece counts do not help. A narrower box gives the published g01,
      but changes the problem. Linear scaling mends most of g07, but then beats the published
      figures elsewhere, and we keep one setting for all problems.

  - algorithm: aschea
    direction: better
    cause: >-
      The failure is ours: our ASCHEA is rebuilt from second-hand descriptions, and its niching is
      a guess.
    tried: No niching, and other niche sizes, target shares, step sizes and tolerance schedules.

  - algorithm: problem
    direction: worse
    cause: The printed feasible share of g10 is larger than our reference sample allows. The cause is unknown.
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
      No 30 numbers have so small a deviation and the rest of the row. One common factor would
      make them all possible, but we know no cause.
    tried: Both usual divisors, and both rounding and cutting off. Dividing by 60 does not fit g10.

  - algorithm: sr
    cells: {g13: mean}
    direction: impossible
    cause: The published worst alone puts the mean higher. The figure may be the median.
    tried: Both rounding and cutting off.

  - algorithm: aschea
    cells: {g04: [best, mean]}
    direction: impossible
    cause: The minus sign is missing. It may have been lost when the text was extracted.
    tried: The magnitude agrees with the optimum.
