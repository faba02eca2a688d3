"""All that knows the insides of Snakemake."""
