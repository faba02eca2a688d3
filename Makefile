# Needs only Python 3.11 to 3.13. `make ARGS="--configfile config/quick.yaml"` passes flags on.
PYTHON ?= $(firstword $(foreach python,python3 python3.13 python3.12 python3.11, \
	$(shell $(python) workflow/supported.py 2>/dev/null && echo $(python))) python3)
CORES ?= all
BIN := .venv/bin
SNAKEMAKE := $(BIN)/snakemake --cores $(CORES)
INSTALL := $(BIN)/python -m pip install --quiet --constraint requirements.lock --editable

.PHONY: all papers compare verify validate studies deep field full resume clean test test-quick lint bench lock

all: .venv/.core
	$(SNAKEMAKE) $(ARGS)

papers compare validate studies deep: .venv/.core
	$(SNAKEMAKE) $@ $(ARGS)

# Do the committed tables and findings follow from the stored runs? It makes no run.
verify: .venv/.core
	@$(BIN)/python -m feasopt.report.verification

field full: .venv/.field
	$(SNAKEMAKE) $@ $(ARGS)

# A run that was killed leaves its lock behind.
resume: .venv/.core
	$(SNAKEMAKE) --unlock
	$(SNAKEMAKE) $(ARGS)

clean:
	@$(PYTHON) workflow/clean.py

test: .venv/.test
	$(BIN)/pytest --numprocesses auto $(ARGS)

test-quick: .venv/.test
	$(BIN)/pytest --numprocesses auto -m "not slow" $(ARGS)

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/snakefmt --check Snakefile workflow

# `make bench AGAINST=a51af9b` compares with that commit instead.
bench: .venv/.test
ifdef AGAINST
	$(BIN)/python benchmarks/against.py $(AGAINST) $(ARGS)
else
	$(BIN)/python benchmarks/optimisers.py
	$(BIN)/python benchmarks/own_code.py
	$(BIN)/python benchmarks/workflow.py
	$(BIN)/python benchmarks/shares.py
endif

lock: .venv/.core
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-header \
		--no-annotate pyproject.toml --output-file requirements.lock

.venv/.core: pyproject.toml requirements.lock
	@$(PYTHON) workflow/supported.py
	$(PYTHON) -m venv .venv
	$(INSTALL) .
	@touch $@

.venv/.%: .venv/.core
	$(INSTALL) ".[$*]"
	@touch $@
