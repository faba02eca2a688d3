# snakemake compare --cores all --configfile examples/spring.yaml
algorithms: [examples/hill_climber.py, chde, ses, sr, chde_plus]
problems: [examples/spring.py]
labels: {hill_climber: Hill climber, spring: Tension spring}
seeds: 10
max_evaluations: 2e4
output: results/spring
