# Generated from paper/source/metadata.yaml. Edit that file.
title: '[Re] Three feasibility rules: a replication of SES and CHDE'
authors:
- name: The feasopt project
  orcid:
  email:
  affiliations: 1,*
affiliations:
- code: 1
  name: Language models wrote this article and its code
  address: ''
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
- bib: ses, chde
- url:
- doi:
abstract: 'Two papers handle constraints with three rules for comparing points, and
  no penalty. We reimplemented their evolution strategy, SES (2003), and their differential
  evolution, CHDE (2004). The best results of both papers replicate. They pass: our
  runs could have given them. SES''s mean and worst results are borderline. Its means
  differ from ours by up to 0.8 per cent, at the edge of what chance explains (p =
  0.067). Both verdicts on SES rest on a fitted parameter and an allowance for single
  precision. CHDE''s mean, median and worst results are rejected: ours are better.
  On 6 of 13 problems its median is worse than chance allows, and on 8 its standard
  deviation is impossibly small. We found a probable cause. CHDE''s table passes (p
  = 0.56) if its scale factor and crossover rate were drawn from 0 to 1, against the
  paper''s text, and infeasible runs were reported. Its deviations fit a divisor of
  about 60, not 29. We found this after seeing the table; only its authors can confirm
  it. The rules can replace a penalty, but a penalty needs no fine tuning. On the
  papers'' problems, 68 per cent of CHDE''s runs reach the optimum under the rules,
  69 per cent with a penalty factor of 1,000,000 and 53 per cent with 100.'
bibliography: references.bib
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
