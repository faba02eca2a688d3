# snakemake --profile workflow/slurm. Add your site's slurm_account and slurm_partition below.
executor: slurm
jobs: 50
latency-wait: 60

# Runs last from 20 ms to 3 s, so each submission takes 200 of them, one after the other.
cores: 1
groups: [optimise=runs, rho=rho]
group-components: [runs=200, rho=13]

default-resources:
  mem_mb: 2000
  runtime: 30
# While `runtime` is 1, a submission asks for two minutes, plus ten times its runs' expected cost or
# a minute for each problem's rho. With any other `runtime` it asks for the sum over its jobs.
set-resources:
  optimise: {mem_mb: 2000, runtime: 1}
  rho: {mem_mb: 2000, runtime: 1}
