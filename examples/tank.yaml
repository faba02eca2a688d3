# snakemake compare --cores all --configfile examples/tank.yaml
algorithms: [examples/weights.py, chde, sr]
problems: [examples/tank.py, g06, g11]
negated: [tank]
labels: {weights: Adaptive weights, tank: Gas tank}
seeds: 10
max_evaluations: 2e4
output: results/tank
