# Snakemake reads this by itself. A run is 20 to 2,000 ms of compiled code that releases the GIL,
# so jobs are threads: a process for each would cost a second.
force-use-threads: true
scheduler: greedy
scheduler-greedy-omit-prioritize-by-temp-and-input: true
scheduler-subsample: 32  # or each choice of a job weighs all the thousands that are ready
rerun-incomplete: true
