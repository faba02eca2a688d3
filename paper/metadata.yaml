# Generated from paper/source/metadata.yaml. Edit that file.
title: '[Re] Three feasibility rules: a replication of SES and CHDE'
authors: []
affiliations: []
keywords: constrained optimisation, differential evolution, evolution strategy, feasibility
  rules, Python
code:
- url:
- doi:
- swh:
data:
- url:
- doi:
replication:
- cite: E. Mezura-Montes and C. A. Coello Coello (2003), A simple evolution strategy
    to solve constrained optimization problems; and E. Mezura-Montes, C. A. Coello
    Coello and E. I. Tun-Morales (2004), Simple feasibility rules and differential
    evolution for constrained optimization.
- bib:
- url:
- doi:
abstract: 'Constrained optimisers usually need a tuned penalty. Two papers replaced
  it with three rules: a feasible point beats an infeasible one, the lower objective
  wins between feasible points, and the lower violation between infeasible ones. We
  reimplemented their evolution strategy, SES (2003), and their differential evolution,
  CHDE (2004), and reran their tables. The papers'' main point stands. With the rules
  alone, our runs reach 23 of the 23 best results that the papers print. CHDE''s typical
  results do not replicate: ours are better. The means differ by up to 70 %: on problem
  g07, whose optimum is 24.3, our mean over 1,200 runs is 31.8 and the paper''s is
  104.6. Chance does not explain the gaps (p < 0.0001). Some published runs stall
  where ours never do, for an unknown reason. SES''s typical results come close to
  ours. All 10 published means lie within 0.8 % of ours, but only after we fitted
  two step-size parameters that the paper omits. Chance may or may not explain the
  rest (p = 0.067, 95 % interval 0.022 to 0.15). The CHDE paper''s tables contain
  14 errors. For example, 8 of its 13 standard deviations are too small to be arithmetically
  possible.'
bibliography:
type: Replication
domain: Evolutionary computation
language: Python
review:
- url:
contributors:
- name:
  orcid:
  role: editor
- name:
  orcid:
  role: reviewer
dates:
- received:
- accepted:
- published:
article:
- number:
- doi:
- url:
journal:
- name: ReScience C
- issn: 2430-3658
- volume:
- issue:
