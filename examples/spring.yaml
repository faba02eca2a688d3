# snakemake --cores 2 --configfile examples/spring.yaml
problems: [examples/spring.py]
algorithms: [chde, ses, sr, chde_plus, examples/hill_climber.py]
labels: {hill_climber: Hill climber}
seeds: 10
max_evaluations: 2e4
output: results/spring
