PYTHON ?= python3
BIN := .venv/bin
INSTALL = $(BIN)/python -m pip install --quiet --constraint constraints.txt
INSTANCES ?= ../shared/instances

.PHONY: demo test bench

demo: .venv/installed
	mkdir -p build
	$(BIN)/permqio route examples/stops.csv -o build/route.html

test: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest --numprocesses 2 --dist loadfile

# make bench [INSTANCES=folder] [QUICK=1]
bench: .venv-bench/installed
	.venv-bench/bin/python -m benchmarks.race "$(INSTANCES)" $(if $(QUICK),--quick)

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) --editable ".[dev]"
	touch $@

# The peers are large, and elkai is for non-commercial use only, so they get an environment of their own.
.venv-bench/installed: BIN := .venv-bench/bin
.venv-bench/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv-bench
	$(INSTALL) --editable ".[bench]"
	touch $@
