# The whole replication. A file given with --configfile replaces these key by key.

# Built-in names, or the path of a Python file of your own (docs/extending.md).
algorithms:
  [chde, ses, sr, hm, aschea, es_plus, es_plus_corr, es_comma, es_comma_corr, de, chde_plus]
problems: [g01, g02, g03, g04, g05, g06, g07, g08, g09, g10, g11, g12, g13]

# An empty value means "as in each algorithm's paper".
seeds:            # how many, or a list
base_seed: 1      # the first, when they are counted; also seeds the sampling of rho
max_evaluations:
tolerance:        # on equalities
rho_samples: 1e6

parameters: {}    # such as {chde: {population: 40}}; `feasopt list` shows them all
variants: {}      # second settings, such as {small: {algorithm: chde, parameters: {population: 20}}}
labels: {}        # what tables and figures call an algorithm or a problem, such as {de: Plain DE}
negated: []       # problems of your own that return minus what you maximise; tables restore the sign

output: .         # holds results/, tables/, figures/, paper/ and compare/
reference: reference  # the reference runs; `snakemake deep` writes this folder under `output`
# How many of those per problem, such as {chde: 600, controls: 60}; if empty, as many as are stored.
deep_seeds:       # a single number stands for chde, ses and sr alone
studies: config/studies.yaml
ledger: config/ledger.yaml     # the known findings, and
baseline: config/baseline.csv  # the runs, that `snakemake validate` expects
