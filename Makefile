PYTHON ?= python3
CORES ?= all
ARGS ?=
BIN := .venv/bin
# Tests run side by side, and more BLAS threads would only fight over the cores.
# They also start many processes, which would each compile the source again without its bytecode.
PYTEST := PYTHONDONTWRITEBYTECODE= OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest
FAST := not slow and not cluster and not conda

.PHONY: run install test test-slow test-cluster test-conda test-versions test-lowest test-newest lint docs figure bench release

run: .venv/.run
	$(BIN)/python -m snakemake --cores $(CORES) $(ARGS)

# Puts the `vbvarsel` command in .venv/bin.
install: .venv/.run
	$(BIN)/python -m pip install --quiet --no-deps --editable .

test: .venv/.dev
	$(PYTEST) -n auto --maxprocesses 8 --dist worksteal -m "$(FAST)" $(ARGS)

test-slow: .venv/.dev
	$(PYTEST) -n auto --maxprocesses 8 --dist worksteal -m slow $(ARGS)

test-cluster: .venv/.dev
	$(PYTEST) -m cluster tests/deployment $(ARGS)

test-conda: .venv/.dev .venv-conda/bin/conda
	.venv-conda/bin/actionlint
	PATH="$(CURDIR)/.venv-conda/condabin:$$PATH" $(PYTEST) -m conda tests/deployment $(ARGS)

# `make test` twice, with the lowest and with the newest versions that pyproject.toml allows.
# The lowest need Python 3.11. For the very newest, name a recent Python in NEWEST_PYTHON.
# The plugins for clusters are left out, since that for SLURM would force a recent NumPy.
NEWEST_PYTHON ?= $(PYTHON)
test-versions: test-lowest test-newest
test-lowest: BOUND := ==
test-newest: BOUND := >=
test-newest: PYTHON := $(NEWEST_PYTHON)
test-lowest test-newest:
	$(PYTHON) -m venv --clear .venv-$@
	sed -nE '/^dependencies/,/^\[project.scripts/s/.*"(.+)>=(.+)".*/\1$(BOUND)\2/p' pyproject.toml \
		| grep -v executor-plugin >.venv-$@/wanted.txt
	grep -E '^(pytest|hypothesis|playwright|xlwt|latex2mathml)' envs/requirements-dev.txt >>.venv-$@/wanted.txt
	.venv-$@/bin/python -m pip install --quiet -r .venv-$@/wanted.txt
	$(subst $(BIN),.venv-$@/bin,$(PYTEST)) -n auto --maxprocesses 8 --dist worksteal -m "$(FAST)" $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/python -m snakemake --lint

# The manual. Open site/index.html, or for its search run `.venv/bin/mkdocs serve`.
docs: .venv/.dev
	$(BIN)/python -m mkdocs build --strict

# The pictures of the README and the manual. The last needs Graphviz.
figure: .venv/.run
	PYTHONPATH=. $(BIN)/python docs/pictures.py $(ARGS)
	$(BIN)/python -m snakemake all --rulegraph | dot -Tsvg -Grankdir=LR -o docs/pictures/rulegraph.svg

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

.venv-conda/bin/conda:
	@command -v micromamba >/dev/null || { echo "This needs micromamba, which installs conda."; exit 1; }
	micromamba create --yes --quiet --prefix "$(CURDIR)/.venv-conda" --override-channels -c conda-forge conda actionlint
