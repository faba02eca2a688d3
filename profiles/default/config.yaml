# Snakemake reads this by itself. A run is 20 to 2,000 ms of compiled code that releases the GIL,
# so jobs are threads: a process for each would cost a second.
force-use-threads: true
scheduler: greedy
scheduler-greedy-omit-prioritize-by-temp-and-input: true
rerun-incomplete: true
# An input that is newer but has the same checksum reruns nothing, so a clock may be ahead.
max-checksum-file-size: 100MB
