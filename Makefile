# Each target makes or updates its own environment in .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint mutants bench

run: .venv/.run
	$(BIN)/strsp2 $(ARGS)

# The kernels are compiled first, since as plain Python they would make the tests slow.
test: .venv/.dev
	$(BIN)/python -m strsp2.solvers.warmup
	$(BIN)/pytest -n 2 --dist loadfile $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

mutants: .venv/.dev
	$(BIN)/python -m tests.mutants $(ARGS)

bench: .venv/.dev .venv/.peers
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/.dev .venv/.peers: .venv/.%: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[$*]"
	touch $@
