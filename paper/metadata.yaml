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
- bib:
- url:
- doi:
abstract: 'Two papers replaced the tuned penalty of constrained optimisation with
  three rules for comparing points. We reimplemented their evolution strategy, SES
  (2003), and their differential evolution, CHDE (2004), and tested their tables.
  CHDE''s typical results do not replicate: ours are better. On 6 of the 13 problems,
  the published median is worse than our 1,200 reference runs allow. On g13, whose
  optimum is 0.054, it is 0.981; ours is 0.438, as it is in our first 30 runs. The
  best results of both papers replicate, so their main point stands. Our reference
  runs could well have given them (p = 1.00 for CHDE, and p = 0.60 for SES with its
  fitted step-size factor). SES''s typical results come close to ours. Its means lie
  within 0.8 per cent of those of our 1,200 reference runs, at the edge of what chance
  explains (p = 0.067). But we fitted the step-size factor c and assumed the first
  step size, which the paper omits. The fit is narrow: next to our c = 0.999, the
  test rejects 0.998 and 0.9995. In 8 of CHDE''s 13 rows, the printed deviation is
  too small for the row''s other figures. One common factor would mend them all, but
  we know no cause.'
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
