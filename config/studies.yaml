# `snakemake studies`. A variant is a label and the parameters that it changes; `feasopt list`
# shows them all. The first variant of a study is its point of reference. `only_on` gives a variant
# problems of its own.
base_seed: 1001  # apart from the reported seeds; a study may name its own

studies:
  ses_readings:
    title: Readings of the parameters that the SES paper leaves open
    algorithm: ses
    seeds: 300
    problems: [g01, g02, g03, g04, g06, g07, g08, g09, g11, g12]
    variants:
      "chosen: c = 0.999":
      c = 0.817: {c: 0.817}
      c = 0.99: {c: 0.99}
      c = 0.998: {c: 0.998}
      c = 0.9995: {c: 0.9995}
      c = 0.99, whole-run rate, single, ties:
        {c: 0.99, window: whole_run, single_precision: true, accept_ties: true}
      whole-run rate: {window: whole_run}
      σ0 = 1: {initial_sigma: 1}
      single precision: {single_precision: true}
      ties accepted: {accept_ties: true}
      clip to the box: {repair: clip}

  chde_readings:
    title: Readings of the CHDE paper, and departures from its text
    algorithm: chde
    seeds: 100
    variants:
      faithful:
      donors may be the target: {donors: may_be_target}
      r1 may be r3: {donors: chained}
      donors unchecked: {donors: independent}
      ties accepted: {accept_ties: true}
      single precision: {single_precision: true}
      clip to the box: {repair: clip}
      random repair: {repair: random}
      F from 0 to 0.9: {f_min: 1e-9}
      CR from 0: {cr_min: 0}
      F and CR from 0: {f_min: 1e-9, cr_min: 0}
      F from 0.3 to 0.6: {f_max: 0.6}
      population 20: {population: 20}
      F and CR per generation: {redraw_each_generation: true}

  chde_confirmation:
    title: The closest reading of CHDE, and its nearest simpler one, on fresh seeds
    algorithm: chde
    base_seed: 770001  # these played no part in choosing the reading
    seeds: 300
    variants:
      F and CR from 0: {f_min: 1e-9, cr_min: 0}
      F from 0 to 0.9: {f_min: 1e-9}

  chde_unit_ranges:
    title: CHDE with F and CR drawn from 0 to 1, on fresh seeds
    algorithm: chde
    base_seed: 880001
    seeds: 1200
    variants:
      F and CR from 0 to 1: {f_min: 1e-9, f_max: 1, cr_min: 0}

  chde_stalls:
    title: CHDE on g08, with its stated ranges of F and CR and with wider ones
    algorithm: chde
    against_published: false
    base_seed: 770001
    seeds: 1200
    problems: [g08]
    variants:
      as described:
      F and CR from 0: {f_min: 1e-9, cr_min: 0}

  # The test that accepts `chde_unit_ranges` should reject these, which share its ranges.
  chde_unit_controls:
    title: Altered versions of CHDE, with F and CR drawn from 0 to 1
    algorithm: chde
    against_published: false
    base_seed: 890001
    seeds: 60
    variants:
      population 20: {f_min: 1e-9, f_max: 1, cr_min: 0, population: 20}
      F and CR per generation: {f_min: 1e-9, f_max: 1, cr_min: 0, redraw_each_generation: true}

  chde_fixed:
    title: CHDE with F or CR fixed in place of drawn
    algorithm: chde
    against_published: false
    seeds: 30
    variants:
      both drawn:
      F = 0.3: {f_min: 0.3, f_max: 0.3}
      F = 0.5: {f_min: 0.5, f_max: 0.5}
      F = 0.7: {f_min: 0.7, f_max: 0.7}
      F = 0.9: {f_min: 0.9, f_max: 0.9}
      CR = 0.8: {cr_min: 0.8, cr_max: 0.8}
      CR = 1: {cr_min: 1, cr_max: 1}
      F = 0.7 and CR = 0.9: &fixed {f_min: 0.7, f_max: 0.7, cr_min: 0.9, cr_max: 0.9}

  # It compares times to success, so it leaves out the problems on which some runs fail.
  replacement_fixed:
    title: Immediate against generational replacement, at F = 0.7 and CR = 0.9
    algorithm: chde
    against_published: false
    seeds: 30
    problems: [g01, g04, g05, g06, g07, g08, g09, g10, g11, g12]
    variants:
      immediate: *fixed
      generational: {<<: *fixed, immediate_replacement: false}

  hm_assumptions:
    title: The main assumptions behind HM
    algorithm: hm
    seeds: 8
    problems: [g01, g02, g04, g06, g07, g09, g10]
    variants:
      chosen:
      flip rate falls early: {decay: early}
      sigma scaling, 2 deviations: {scaling: sigma}
      sigma scaling, 0 deviations: {scaling: sigma, deviations: 0}
      5 pieces: {pieces: 5}
      linear scaling, k = 1.5: {scaling: linear, best_share: 1.5}
      linear scaling, k = 2: {scaling: linear, best_share: 2}
      g01 in a box of width 10: {widest_range: 10}
    only_on: {g01 in a box of width 10: g01}  # elsewhere so narrow a box cuts off the optimum

  aschea_assumptions:
    title: The main assumptions behind ASCHEA
    algorithm: aschea
    seeds: 8
    problems: [g01, g02, g03, g05, g07, g09, g10]
    variants:
      chosen:
      σ0 relative to the box: {sigma_is_relative: true}
      no niching: {niche_radius: 0}
      niches of 5: {niche_capacity: 5}
      target share 0.6: {target_share: 0.6}
      tolerance shrinks by 1.1: {tolerance_factor: 1.1}

  chde_plus_ablation:
    title: CHDE+ (an extension, in neither paper) without each of its parts
    algorithm: chde_plus
    seeds: 25
    variants:
      complete:
      no Newton repair: {repairs: 0}
      no restarts: {restarts: false}
      fixed F and CR: {f_min: 0.75, f_max: 0.75, cr_min: 0.9, cr_max: 0.9}
      guide from the whole population: {elite_share: 1}
      binomial crossover: {exponential: false}

  # The handlers' defaults were chosen here, by the share of successful runs of both algorithms.
  # g14 to g24 played no part in it.
  handler_settings_chde: &settings
    title: The settings of the constraint handlers, in CHDE
    algorithm: chde
    against_published: false
    seeds: 10
    variants:
      rules:
      static, R = 10⁴: {handler: static, penalty: 1e4}
      "static, R = 10⁶ (chosen)": {handler: static}
      static, R = 10⁸: {handler: static, penalty: 1e8}
      dynamic, R from 1 to 10¹⁰: {handler: dynamic, first_penalty: 1}
      dynamic, R from 1 to 10³⁰: {handler: dynamic, first_penalty: 1, last_penalty: 1e30}
      dynamic, R from 100 to 10⁶: {handler: dynamic, first_penalty: 100, last_penalty: 1e6}
      dynamic, R from 100 to 10¹⁰: {handler: dynamic, first_penalty: 100}
      dynamic, R from 1,000 to 10⁶: {handler: dynamic, first_penalty: 1e3, last_penalty: 1e6}
      "dynamic, R from 10⁴ to 10¹⁰ (chosen)": {handler: dynamic}
      "stochastic (as its source)": {handler: stochastic}
      stochastic, Sr falls to 0: {handler: stochastic, last_sr: 0}
      "epsilon (as its source)": {handler: epsilon}
      epsilon, first ε × 0.01: {handler: epsilon, epsilon_factor: 0.01}
      epsilon, first ε × 0.0001: {handler: epsilon, epsilon_factor: 1e-4}

  handler_settings_ses:
    <<: *settings
    title: The settings of the constraint handlers, in SES
    algorithm: ses

  # These two fill tables/handlers and figures/penalty.
  handlers_chde: &handlers
    title: CHDE under each way of handling constraints
    algorithm: chde
    compares_handlers: true
    against_published: false
    base_seed: 990001  # these played no part in choosing the settings
    seeds: 30
    problems: [g01, g02, g03, g04, g05, g06, g07, g08, g09, g10, g11, g12, g13,
               g14, g15, g16, g17, g18, g19, g20, g21, g22, g23, g24]
    variants:
      rules:
      static, R = 1: {handler: static, penalty: 1}
      static, R = 10: {handler: static, penalty: 1e1}
      static, R = 100: {handler: static, penalty: 1e2}
      static, R = 1,000: {handler: static, penalty: 1e3}
      static, R = 10⁴: {handler: static, penalty: 1e4}
      static, R = 10⁵: {handler: static, penalty: 1e5}
      static, R = 10⁶: {handler: static, penalty: 1e6}
      static, R = 10⁷: {handler: static, penalty: 1e7}
      static, R = 10⁸: {handler: static, penalty: 1e8}
      static, R = 10⁹: {handler: static, penalty: 1e9}
      static, R = 10¹⁰: {handler: static, penalty: 1e10}
      dynamic: {handler: dynamic}
      death: {handler: death}
      stochastic: {handler: stochastic}
      stochastic, Sr to 0: {handler: stochastic, last_sr: 0}
      epsilon: {handler: epsilon}
    figure_only:
      - static, R = 10
      - static, R = 1,000
      - static, R = 10⁴
      - static, R = 10⁵
      - static, R = 10⁷
      - static, R = 10⁸
      - static, R = 10⁹

  handlers_ses:
    <<: *handlers
    title: SES under each way of handling constraints
    algorithm: ses
