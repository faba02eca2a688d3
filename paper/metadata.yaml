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
abstract: 'Two short papers argued that three simple rules for comparing points are
  enough to make an evolutionary algorithm competitive on constrained problems: an
  evolution strategy, SES (2003), and a differential evolution, CHDE (2004). We reimplement
  both, and test each published figure against its range, which holds that figure
  95 times in 100 when our implementation makes the paper''s number of runs. A verdict
  is borderline if other seeds of ours would reverse it more than 5 times in 100.
  CHDE''s best results replicate, but its typical results do not. We reach 13 of its
  13 published bests. Of the 52 figures tested, 19 lie outside their range, where
  chance would put 1.2 (p < 0.0001). In all of them the algorithm as described does
  better than its paper reports. The published runs of CHDE stall where ours do not.
  On problem g08, the printed mean and worst show that at least 2 of its 30 runs ended
  short of the optimum, against 0 of our 1,200. With wider ranges for its two parameters,
  61 of 1,200 runs stall, each with a scale factor F below 0.22; the paper states
  at least 0.3. Why the published ones did is not known. SES''s best results replicate,
  but its typical results are borderline. The paper omits its first step size and
  the factor that adapts it, and any fit rests on our choice of both (4 and 0.999).
  With those, the typical results give p = 0.063, and other seeds would reject them
  49 times in 100. Not every other verdict is firm. Other seeds would reject the typical
  results quoted for the rival stochastic ranking (SR) 61 times in 100, and the problems''
  printed feasible shares ρ 82 times in 100. 19 printed cells of the CHDE paper cannot
  be right. They are 8 of its 13 standard deviations, 8 counts of constraints, and
  3 figures quoted for SR on g13 and ASCHEA on g04.'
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
