# The known discrepancies between the papers and our runs. `snakemake validate` fails on any other,
# and on an entry that no longer holds. `direction` is better, worse (said of the replication) or
# impossible. `intermittent` marks a difference that 30 runs reject on some seeds only.
discrepancies:
  - algorithm: problem
    cells: {g02: [LI, NI], g04: [LI, NI], g10: [LI, NI], g13: [LE, NE]}
    direction: impossible
    cause: The table counts some nonlinear constraints as linear.
    tried: Each definition was probed for linearity, and checked against pygmo's.

  - algorithm: chde
    cells: {g01: std, g02: std, g04: std, g06: std, g07: std, g09: std, g11: std, g13: std}
    direction: impossible
    cause: >-
      No 30 numbers have so small a deviation and the rest of the row. The sum of squares may have
      been divided by 60.
    tried: Both usual divisors, and both rounding and cutting off.

  - algorithm: chde
    cells: {g08: std}
    direction: better
    cause: &chde_fails_more >-
      Cause unknown. The published runs fail more often than those of a faithful implementation.
    tried: &chde_readings >-
      Other donor rules, ties, single precision and bound repairs do not explain it. Drawing F from
      0 in place of 0.3 does, and a smaller population nearly does.

  - algorithm: chde
    cells: {g05: median, g07: median, g09: median, g10: [median, std], g13: median}
    direction: better
    intermittent: true
    cause: *chde_fails_more
    tried: *chde_readings

  - algorithm: sr
    cells: {g13: mean}
    direction: impossible
    cause: The published worst alone puts the mean higher. The figure may be the median.
    tried: Both rounding and cutting off.

  - algorithm: hm
    cells: {g01: [mean, worst]}
    direction: worse
    cause: >-
      Three variables range to 100 but are feasible only up to 3, so nearly every ray ends next to
      the reference point, and most runs stay there. How the original avoided this is unknown.
    tried: >-
      Other scalings, mutation schedules and piece counts do not help. Cutting those three ranges
      to 3 gives values like the published ones, but changes the problem.

  - algorithm: hm
    cells: {g07: [mean, worst]}
    direction: worse
    cause: &hm_selection Probably our assumed fitness scaling, which selects weakly.
    tried: &hm_scalings >-
      Stronger selection comes close on g07, but then beats the published figures elsewhere, and we
      keep one setting for all problems.

  - algorithm: hm
    cells: {g02: [mean, worst], g06: worst, g09: [mean, worst]}
    direction: worse
    intermittent: true
    cause: *hm_selection
    tried: *hm_scalings

  - algorithm: hm
    cells: {g03: [best, mean]}
    direction: better
    intermittent: true
    cause: >-
      Cause unknown. Our runs gain from the assumed tolerance of 1e-4, and the original's is not known.
    tried: No variant was run on this problem.

  - algorithm: aschea
    cells: {g04: [best, mean]}
    direction: impossible
    cause: The minus sign is lost.
    tried: The magnitude agrees with the optimum.

  - algorithm: aschea
    cells: {g07: best}
    direction: better
    cause: &aschea_niching Probably our niching, which is a guess.
    tried: &aschea_variants >-
      Without niching no tested cell is rejected, but the means on g02 and g10 move far off.
      Other niche sizes, target shares, step sizes and tolerance schedules do not help.

  - algorithm: aschea
    cells: {g02: best, g07: mean, g10: best}
    direction: better
    intermittent: true
    cause: *aschea_niching
    tried: *aschea_variants
