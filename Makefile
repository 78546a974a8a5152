PYTHON ?= python3
VENV ?= .venv
LOWEST ?= build/lowest
BIN := $(VENV)/bin

.PHONY: demo quick test thorough kernels lint lowest

demo: $(VENV)/.installed
	$(BIN)/rotplan run config/regional.yaml

quick: kernels
	$(BIN)/python -m pytest -n auto --dist worksteal -m "not slow"

test: kernels
	$(BIN)/python -m pytest -n auto --dist worksteal

thorough:
	ROTPLAN_THOROUGH=1 $(MAKE) test

# Once, ahead of the tests, or each of their processes would compile the same kernels.
kernels: $(VENV)/.installed-test
	$(BIN)/python -c 'from rotplan.planning import compile_solver; compile_solver(workshops=True)'

lint: $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/mypy

# All tests in an environment of their own, with each dependency at the lowest version that is declared.
lowest: $(LOWEST)/constraints.txt
	PIP_CONSTRAINT=$(abspath $<) $(MAKE) test VENV=$(LOWEST)

$(LOWEST)/constraints.txt: pyproject.toml
	mkdir -p $(LOWEST)
	sed -nE '/^dependencies/,/^cluster/s/.*"([a-z-]+)(\[.*\])?>=([0-9.]+).*/\1==\3/p' $< > $@

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "rotplan needs Python 3.11 or newer. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(VENV)/.installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --no-compile --editable '.[$*]'
	@touch $@ $(VENV)/.installed
