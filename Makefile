PYTHON ?= python3
CORES ?= $(shell getconf _NPROCESSORS_ONLN)
BIN := .venv/bin
READY := .venv/ready
CONFIG = $(if $(SCALE),--scale $(SCALE)) $(if $(LABELLED),--labelled "$(LABELLED)")
REPRODUCE = $(BIN)/dustbench reproduce --cores $(CORES) $(CONFIG)

.PHONY: all setup resume speed test test-lowest lint reference lock

all: $(READY)
	$(REPRODUCE)

setup: $(READY)

$(READY): requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@

# After a run was killed: drop its lock, and redo the jobs that it left unfinished.
resume: $(READY)
	$(REPRODUCE) --resume

speed: $(READY)
	$(REPRODUCE) -- speed

test: $(READY)
	$(BIN)/pytest --numprocesses 2 --dist loadfile

# Needs uv. The tools of the extra `dev` have no bounds, so they come at their newest.
test-lowest:
	uv venv --clear --python $(PYTHON) .venv-lowest
	uv pip install --python .venv-lowest --resolution lowest-direct --editable ".[peers]"
	uv pip install --python .venv-lowest hypothesis polars pytest pytest-xdist
	.venv-lowest/bin/pytest --numprocesses 2 --dist loadfile

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/snakefmt --check Snakefile workflow

reference: override SCALE = full
reference: $(READY)
	$(REPRODUCE) -- all speed
	rm -rf results/reference figures/reference
	mkdir -p results/reference figures/reference
	cp $(addprefix results/full/,*.csv deviations.parquet provenance.json) results/reference/
	cp figures/full/*.png figures/reference/
	# These two repeat others' data.
	rm -f results/reference/labelled_scores.csv figures/reference/labelled_gallery.png

# Needs uv.
lock:
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file requirements.txt
