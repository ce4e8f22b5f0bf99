# Each target makes or updates its own environment in .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: run kernels test lint mutants bench

run: .venv/.run
	$(BIN)/strsp2 $(ARGS)

# They are compiled before the tests, since as plain Python they would make those slow.
kernels: .venv/.dev
	$(BIN)/python -m strsp2.solvers.warmup

# A third worker uses the time in which the browser tests wait.
test: kernels
	$(BIN)/pytest -n 3 --dist loadfile $(ARGS)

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
