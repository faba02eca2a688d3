"""The only code that uses Snakemake's internals: scheduling, stopping and showing progress."""
