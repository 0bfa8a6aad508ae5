PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
# Those that deal with processes, files or compiled code.
WINDOWS_TESTS = tests/test_main_job.py tests/test_walk_through.py tests/test_atomic.py tests/cli \
    tests/experiments/test_runner.py tests/formats tests/mip/test_workers.py tests/releases \
    tests/strategies/test_pipeline.py tests/strategies/test_model_files.py

.PHONY: demo test docs reference lint wheel windows

demo: $(VENV)/.installed
	$(BIN)/relaxfix generate build/demo.json --seed 1
	$(BIN)/relaxfix solve build/demo.json --strategy fix-optimize --time-limit 10 --out build/demo-plan.json

# Many tests start the command, which is slow where Python may not keep bytecode by itself.
# Many also wait for it, so a third process keeps two cores busy.
test: $(VENV)/.installed-dev
	$(BIN)/python -m compileall -q relaxfix
	$(BIN)/pytest -n 3 --dist worksteal --ignore tests/manual

docs: $(VENV)/.installed-docs
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build
	$(BIN)/pytest -n 2 --dist worksteal tests/manual

reference: $(VENV)/.installed-docs
	$(BIN)/python docs/tools/reference.py

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

wheel: $(VENV)/.installed-dev
	$(BIN)/python -m build --wheel

# docs/code.md says what WINDOWS_PYTHON needs. Under Wine, Python needs pipes for its standard
# streams, and reading the public test sets would take a quarter of an hour.
windows: export RELAXFIX_DATA = none
windows: SHELL = bash
windows: .SHELLFLAGS = -o pipefail -c
windows:
	$(if $(WINDOWS_PYTHON),,$(error give WINDOWS_PYTHON=COMMAND; docs/code.md says how))
	true | $(WINDOWS_PYTHON) -m relaxfix solve examples/bakery.xlsx --jobs 2 --time-limit 10 \
	    --out build/windows.xlsx --out build/windows.json 2>&1 | cat
	true | $(WINDOWS_PYTHON) -m relaxfix check examples/bakery.xlsx build/windows.json 2>&1 | cat
	true | $(WINDOWS_PYTHON) -m pytest -n 2 --dist worksteal -k "not dask" $(WINDOWS_TESTS) 2>&1 | cat

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ $(VENV)/.installed

$(VENV)/.installed-docs: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[docs]'
	touch $@ $(VENV)/.installed
