# The same DAG in miniature, kept apart from the committed outputs. Its numbers mean nothing.
problems: [g01, g06, g08, g11]
seeds: 3
max_evaluations: 5000
rho_samples: 1e4
output: results/quick
