PYTHON ?= python3
BIN = .venv/bin

.PHONY: run test lint bench coverage

run: .venv/app
	$(BIN)/stratify $(ARGS)

test: .venv/dev
	@$(BIN)/python -m compileall -q stratcore stratapp db
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --maxschedchunk 1 $(ARGS)

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/dev
	$(BIN)/python -m benchmarks.files
	$(BIN)/python -m benchmarks.uploads
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.web
	$(BIN)/python -m benchmarks.memory

coverage: .venv/dev
	$(BIN)/python -m benchmarks.coverage

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

# Each of these files marks an extra as installed, at the versions in constraints.txt.
.venv/app: EXTRA =
.venv/dev: EXTRA = [dev]
.venv/spark: EXTRA = [spark]
.venv/app .venv/dev .venv/spark: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".$(EXTRA)"
	@touch $@
