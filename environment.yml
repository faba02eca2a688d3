# The conda route: `conda env create -f environment.yml`. A test keeps these versions in step with
# requirements.lock; conda itself is not run in CI.
name: feasopt
channels: [conda-forge, bioconda]
dependencies:
  - python=3.11
  - jinja2=3.1.6
  - matplotlib=3.11.2
  - numba=0.68.1
  - numpy=2.4.6
  - pandas=3.1.2
  - pydantic=2.14.4
  - pyyaml=6.0.5
  - scipy=1.17.1
  - snakemake=9.27.2
  - pip
  - pip:
      - --editable .
