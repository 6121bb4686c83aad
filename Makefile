PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet
# Prints what the build and the package require.
REQUIREMENTS := import tomllib; p = tomllib.load(open("pyproject.toml", "rb")); \
	print(*p["build-system"]["requires"], *p["project"]["dependencies"], sep="\n")

.PHONY: demo test lint model modules wheel

demo: model
	@cat docs/sample.txt; echo
	@$(BIN)/canon-fst normalize docs/sample.txt

test: model .venv/dev
	$(BIN)/pytest --numprocesses auto --dist loadfile

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

model: modules
	$(BIN)/python build.py

# Compiles only what has changed. The model is built with these, and each shadows its source.
modules: .venv/installed
	$(BIN)/python setup.py --quiet build_ext --inplace

# Not `python -m build`, which would find our build.py.
wheel: model
	$(BIN)/pip wheel --quiet --no-deps --no-build-isolation --wheel-dir dist .

# Without build isolation, the word lists are installed once and the modules are compiled once.
.venv/installed: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -c '$(REQUIREMENTS)' > .venv/requirements.txt
	$(INSTALL) --requirement .venv/requirements.txt
	$(INSTALL) --no-build-isolation --editable .
	touch $@

.venv/dev: .venv/installed
	$(INSTALL) --no-build-isolation --editable '.[dev]'
	touch $@
