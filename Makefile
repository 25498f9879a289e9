# Each target sets up what it needs, in .venv, from Python 3.11 to 3.14.

PYTHON ?= python3
VENV := .venv
READY := $(VENV)/.installed
export PATH := $(CURDIR)/$(VENV)/bin:$(PATH)

.PHONY: help install demo test lint redraw reference lock

help:
	@echo "make demo       run a dozen short points, then write their tables, figures and report"
	@echo "make test       run the tests"
	@echo "make lint       check style and types"
	@echo "make install    only set up $(VENV)"
	@echo "make redraw     rebuild the tables, formulas, figures and report of results/reference, with no MD"
	@echo "make reference  compute results/reference again, MD included"
	@echo "make lock       update requirements.lock after a change to pyproject.toml"

install: $(READY)

# uv is several times faster than pip, but does not read the mirror that pip may be set up for.
# It leaves no bytecode, which would triple each job's start-up where Python is told to write none.
$(READY): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(0 if (3, 11) <= sys.version_info < (3, 15) else "ocpflow needs Python 3.11 to 3.14: make PYTHON=python3.11")'
	test -x $(VENV)/bin/pip || $(PYTHON) -m venv $(VENV)
	$(VENV)/bin/python -m pip install --quiet --disable-pip-version-check --constraint requirements.lock uv
	$(VENV)/bin/uv pip install --quiet --python $(VENV)/bin/python -r requirements.lock -e . \
		|| $(VENV)/bin/python -m pip install --quiet -r requirements.lock -e .
	$(VENV)/bin/python -m compileall -q -j 0 -x '/tests?/' $(VENV)/lib src > /dev/null || true
	touch $@

demo: $(READY)
	$(VENV)/bin/snakemake --configfile config/demo.yaml --quiet rules host reason
	@echo
	@echo "Table:    results/demo/tables/viscosity.csv"
	@echo "Figures:  results/demo/figures/"
	@echo "Report:   results/demo/report.html"

# Whole files go to a worker, since their tests share runs.
test: $(READY)
	$(VENV)/bin/pytest --numprocesses 2 --dist loadfile $(PYTEST_ARGS)

lint: $(READY)
	$(VENV)/bin/ruff check
	$(VENV)/bin/ruff format --check
	$(VENV)/bin/mypy
	$(VENV)/bin/lint-imports --no-cache

# The first step is taken twice, since the correction of D* needs the formula of η*.
redraw: $(READY)
	set -e; for pass in 1 2; do $(VENV)/bin/ocpflow tables results/reference; $(VENV)/bin/python -m calibration.reference_formulas; done
	$(VENV)/bin/python -m calibration.mixture_model
	set -e; for step in figures report; do $(VENV)/bin/ocpflow $$step results/reference; done
	set -e; for study in checks paper mixtures mixtures/survey; do $(VENV)/bin/ocpflow tables results/reference/$$study; done
	set -e; for study in mixtures mixtures/survey; do $(VENV)/bin/ocpflow figures results/reference/$$study; done
	$(VENV)/bin/python -m calibration.free_energy
	set -e; for step in tables figures; do $(VENV)/bin/ocpflow $$step results/reference/thermodynamics; done
	set -e; for part in box model; do $(VENV)/bin/python -m calibration.magnetised_$$part; done
	set -e; for study in magnetised magnetised/checks magnetised/boxes; do $(VENV)/bin/ocpflow tables results/reference/$$study; done
	$(VENV)/bin/ocpflow figures results/reference/magnetised

# Stores are not in git. In a fresh clone this runs all the MD; where they exist, it goes on from them.
reference: $(READY)
	set -e; for grid in config/reference*.yaml config/mixtures*.yaml config/magnetised*.yaml config/thermodynamics.yaml; do $(VENV)/bin/snakemake --forceall --configfile $$grid; done

lock:
	$(VENV)/bin/uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-header --no-annotate \
		pyproject.toml --output-file requirements.lock
