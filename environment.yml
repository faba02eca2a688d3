# The conda route: `conda env create -f environment.yml`. A test keeps these versions in step with
# requirements.lock, up to the patch number, since conda-forge does not carry every patch.
# numba alone may be later, though the optimisers are then slower.
name: feasopt
channels: [conda-forge, nodefaults]
variables:
  PYTHONNOUSERSITE: "1" # packages in ~/.local would shadow these
dependencies:
  - python=3.11
  - jinja2=3.1
  - matplotlib-base=3.11 # `matplotlib` adds Qt
  - numba>=0.68
  - numpy=2.4
  - pydantic=2.14
  - pygments=2.21
  - pyyaml=6.0
  - scipy=1.17
  - threadpoolctl=3.6
  - tqdm=4.70
  - pip
  - pip:
      - pandas==3.1.* # not every mirror of conda-forge has it
      - snakemake==9.27.* # bioconda's `snakemake` requires pandas below 3
      - --editable .
