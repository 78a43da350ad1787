PYTHON ?= python3
CORES ?= all
ARGS ?=
BIN := .venv/bin
# Tests run side by side, and more BLAS threads would only fight over the cores.
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest

.PHONY: run install test test-slow test-cluster lint docs figure bench release

run: .venv/.run
	$(BIN)/python -m snakemake --cores $(CORES) $(ARGS)

# Puts the `vbvarsel` command in .venv/bin.
install: .venv/.run
	$(BIN)/python -m pip install --quiet --no-deps --editable .

test: .venv/.dev
	$(PYTEST) -n auto --maxprocesses 8 --dist worksteal -m "not slow and not cluster" $(ARGS)

test-slow: .venv/.dev
	$(PYTEST) -n auto --maxprocesses 8 --dist worksteal -m slow $(ARGS)

test-cluster: .venv/.dev
	$(PYTEST) -m cluster tests/deployment $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/python -m snakemake --lint

# The manual. Open site/index.html, or for its search run `.venv/bin/mkdocs serve`.
docs: .venv/.dev
	$(BIN)/python -m mkdocs build --strict

# The pictures of the README and the manual.
figure: .venv/.run
	PYTHONPATH=. $(BIN)/python docs/pictures.py $(ARGS)

bench: .venv/.run .venv-release/.installed
	PYTHONPATH=workflow $(BIN)/python -m benchmarks.speed --release .venv-release/bin/python $(ARGS)

# The authors' package, in an environment of its own.
release: .venv-release/.installed

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Python 3.11 or later is needed: set PYTHON=...")'
	$(PYTHON) -m venv .venv

.venv/.run: envs/requirements.txt envs/constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -r envs/requirements.txt
	touch $@

.venv/.dev: envs/requirements-dev.txt .venv/.run
	$(BIN)/python -m pip install --quiet -r envs/requirements-dev.txt
	touch $@

.venv-release/.installed: envs/release.txt
	$(PYTHON) -m venv .venv-release
	.venv-release/bin/python -m pip install --quiet -r envs/release.txt
	touch $@
