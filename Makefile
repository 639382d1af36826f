PYTHON ?= python3
CORES ?= $(shell getconf _NPROCESSORS_ONLN)
UV ?= $(shell command -v uv)
VENV := .venv
BIN := $(VENV)/bin
READY := $(VENV)/ready
CONFIG = $(if $(SCALE),--scale $(SCALE)) $(if $(LABELLED),--labelled "$(LABELLED)")
REPRODUCE = $(BIN)/dustbench reproduce --cores $(CORES) $(CONFIG)
PYTEST_FLAGS = --numprocesses $(CORES) --dist loadgroup

ifeq ($(UV),)
CREATE = $(PYTHON) -m venv
PIP = $(BIN)/python -m pip install --no-compile
else
CREATE = "$(UV)" venv --quiet --seed --allow-existing --python $(PYTHON)
PIP = "$(UV)" pip install --python $(BIN)/python
endif
PINNED = $(PIP) --quiet --constraint requirements.txt
INSTALL = $(PINNED) --editable
# From Python 3.14 on, two packages are built here. Without a C compiler, Snakemake's immutables
# falls back on its plain Python, and ruptures is left out.
HAS_WHEELS = $(BIN)/python -c "import sys; sys.exit(sys.version_info >= (3, 14))"
# Each job starts Python anew, so bytecode pays. The libraries' own tests need none.
COMPILE = $(BIN)/python -W ignore -m compileall -qq -j 0 -x /tests/ $(VENV)/lib src || true
unexport PYTHONDONTWRITEBYTECODE

.PHONY: all quick setup resume speed lint docs pictures reference lock
.PHONY: test test-end-to-end test-long test-lowest test-conda

all: $(READY)
	$(REPRODUCE)

quick: $(READY)
	$(REPRODUCE) --config config/quick.yaml

setup: $(READY)

$(READY): requirements.txt pyproject.toml
	$(CREATE) $(VENV)
	@$(HAS_WHEELS) || $(PINNED) immutables 2>/dev/null || CC=true LDSHARED=true $(PINNED) immutables
	$(INSTALL) ".[peers]"
	@$(HAS_WHEELS) || $(INSTALL) ".[ruptures]" >$(VENV)/ruptures.log 2>&1 \
		|| echo "ruptures didn't build, so that rival is left out. See $(VENV)/ruptures.log."
	@for rival in fastcpd ruptures-rs; do $(PINNED) --only-binary :all: $$rival 2>/dev/null \
		|| echo "$$rival has no wheel for this system, so that rival is left out."; done
	@$(COMPILE)
	@touch $@

# The tools of one extra, such as `test`.
$(READY)-%: $(READY)
	$(INSTALL) ".[$*]"
	@touch $@

# After a run was killed: drop its lock, and redo the jobs that it left unfinished.
resume: $(READY)
	$(REPRODUCE) --resume

speed: $(READY)
	$(REPRODUCE) -- speed sweep

test: $(READY)-test
	$(BIN)/pytest $(PYTEST_FLAGS) -m "not end_to_end and not long"

test-end-to-end: $(READY)-test
	$(BIN)/pytest $(PYTEST_FLAGS) -m "end_to_end and not long"

test-long: $(READY)-test
	$(BIN)/pytest $(PYTEST_FLAGS) --hypothesis-profile long

# Needs uv. The test tools have no bounds, so they come at their newest.
test-lowest:
	uv venv --clear --python $(PYTHON) .venv-lowest
	uv pip install --python .venv-lowest --resolution lowest-direct --editable ".[peers]"
	uv pip install --python .venv-lowest --editable ".[test]"
	.venv-lowest/bin/pytest $(PYTEST_FLAGS) -m "not long"

# Needs micromamba.
test-conda:
	rm -rf .venv-conda
	micromamba create --yes --quiet --prefix ./.venv-conda --file environment.yml
	micromamba run --prefix ./.venv-conda \
		dustbench reproduce --cores $(CORES) --scale smoke --directory .venv-conda/run

lint: $(READY)-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

# A broken link is a warning, and so fails it.
docs: $(READY)-docs
	rm -rf site
	$(BIN)/sphinx-build --quiet --fail-on-warning --conf-dir docs . site
	rm -r site/.doctrees
	cp site/README.html site/index.html
	@echo site/index.html

pictures: $(READY)
	$(BIN)/python examples/data/simulate.py
	$(BIN)/python docs/pictures/draw.py

reference: override SCALE = full
reference: $(READY)
	$(REPRODUCE) -- all speed sweep
	rm -rf results/reference figures/reference
	mkdir -p results/reference figures/reference
	cp $(addprefix results/full/,*.csv deviations.parquet provenance.json) results/reference/
	cp figures/full/*.png figures/reference/
	# These two repeat others' data.
	rm -f results/reference/labelled_scores.csv figures/reference/labelled_gallery.png

lock: $(READY)-lint
	$(BIN)/uv pip compile pyproject.toml --extra dev --extra ruptures --extra rivals --universal \
		--python-version 3.11 --no-header --no-annotate --quiet --output-file requirements.txt
