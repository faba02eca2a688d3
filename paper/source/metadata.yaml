# The fields that ReScience C asks for. The article takes its title, authors and abstract from here.
# The workflow adds the findings to the abstract, and writes the whole to paper/metadata.yaml.
title: "[Re] Three feasibility rules: a replication of SES and CHDE"
authors: []  # each with name, orcid, email and affiliations
affiliations: []  # each with code, name and address
keywords: constrained optimisation, differential evolution, evolution strategy, feasibility rules, Python
code: [url: , doi: , swh: ]
data: [url: , doi: ]
replication:
  - cite: >-
      E. Mezura-Montes and C. A. Coello Coello (2003), A simple evolution strategy to solve
      constrained optimization problems; and E. Mezura-Montes, C. A. Coello Coello and
      E. I. Tun-Morales (2004), Simple feasibility rules and differential evolution for constrained
      optimization.
  - bib:
  - url:
  - doi:
abstract: >-
  Two short papers argued that three simple rules for comparing points are enough to make an
  evolutionary algorithm competitive on constrained problems: an evolution strategy, SES (2003), and
  a differential evolution, CHDE (2004). We reimplement both, and test each published figure against
  its range, which holds that figure 95 times in 100 when our implementation makes the paper's number
  of runs. A verdict is borderline if other seeds of ours would reverse it more than 5 times in 100.
bibliography:
type: Replication
domain: Evolutionary computation
language: Python

# The journal supplies the rest.
review: [url: ]
contributors:
  - {name: , orcid: , role: editor}
  - {name: , orcid: , role: reviewer}
dates: [received: , accepted: , published: ]
article: [number: , doi: , url: ]
journal: [name: ReScience C, issn: 2430-3658, volume: , issue: ]
