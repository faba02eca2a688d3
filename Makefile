# Needs only Python 3.11 or later. `make ARGS="--configfile config/quick.yaml"` passes flags on.
PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
SNAKEMAKE := $(BIN)/snakemake --cores $(CORES)
INSTALL := $(BIN)/python -m pip install --quiet --constraint requirements.lock --editable

.PHONY: all validate studies deep resume test lint bench lock

all: .venv/.core
	$(SNAKEMAKE) $(ARGS)

validate studies deep: .venv/.core
	$(SNAKEMAKE) $@ $(ARGS)

# A run that was killed leaves its lock behind.
resume: .venv/.core
	$(SNAKEMAKE) --unlock
	$(SNAKEMAKE) $(ARGS)

test: .venv/.test
	$(BIN)/pytest --numprocesses auto $(ARGS)

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow/rules

bench: .venv/.test
	$(BIN)/python benchmarks/optimisers.py
	$(BIN)/python benchmarks/workflow.py
	$(BIN)/python benchmarks/shares.py

lock: .venv/.core
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-header \
		--no-annotate pyproject.toml --output-file requirements.lock

.venv/.core: pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "feasopt needs Python 3.11+")'
	$(PYTHON) -m venv .venv
	$(INSTALL) .
	@touch $@

.venv/.%: .venv/.core
	$(INSTALL) ".[$*]"
	@touch $@
