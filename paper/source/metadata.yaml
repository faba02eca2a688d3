# The fields that ReScience C asks for. The article takes its title, authors and abstract from here.
# The workflow adds the findings to the abstract, and writes the whole to paper/metadata.yaml.
title: "[Re] Three feasibility rules: a replication of SES and CHDE"
# The journal's template needs an author, and takes the one with a * as the contact.
authors:
  - {name: The feasopt project, orcid: , email: , affiliations: "1,*"}
affiliations:
  - {code: 1, name: Language models wrote this article and its code, address: ""}
keywords: constrained optimisation, differential evolution, evolution strategy, feasibility rules, Python
code: [url: , doi: , swh: ]
data: [url: , doi: ]
replication:
  - cite: >-
      E. Mezura-Montes and C. A. Coello Coello (2003), A simple evolution strategy to solve
      constrained optimization problems; and E. Mezura-Montes, C. A. Coello Coello and
      E. I. Tun-Morales (2004), Simple feasibility rules and differential evolution for constrained
      optimization.
  - bib: ses, chde
  - url:
  - doi:
abstract: >-
  Two papers handle constraints with three rules for comparing points, and no penalty. We
  reimplemented their evolution strategy, SES (2003), and their differential evolution, CHDE (2004).
bibliography: references.bib
type: Replication
domain: Evolutionary computation
language: Python

# The journal supplies the rest.
review: [url: ]
contributors:
  - {name: , orcid: , role: editor}
  - {name: , orcid: , role: reviewer}
  - {name: , orcid: , role: reviewer}
dates: [received: , accepted: , published: ]
article: [number: , doi: , url: ]
journal: [name: ReScience C, issn: 2430-3658, volume: , issue: ]
