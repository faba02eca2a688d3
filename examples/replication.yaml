algorithms: [examples/hill_climber.py]
problems: [g04, g08, g09]
seeds: 20
max_evaluations: 1000
output: results/replication
