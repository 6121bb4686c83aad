PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install
# Prints what the build and the package require.
REQUIREMENTS := import tomllib; p = tomllib.load(open("pyproject.toml", "rb")); \
	print(*p["build-system"]["requires"], *p["project"]["dependencies"], \
	*p["project"]["optional-dependencies"]["grammars"], sep="\n")
COMPILE := $(BIN)/python setup.py --quiet build_ext --inplace
LARGEST_WHEEL := 60000000

.PHONY: demo test lint model modules wheel kenlm other-packages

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
	$(COMPILE)

# Not `python -m build`, which would find our build.py. Files of an earlier wheel must not get into this one.
wheel: model .venv/release
	rm -rf dist .build/wheel
	find .build/setuptools/lib.* -type f ! -name '*.so' -delete
	$(BIN)/pip wheel --quiet --no-deps --no-build-isolation --wheel-dir .build/wheel .
	PATH="$(abspath $(BIN)):$$PATH" auditwheel repair --wheel-dir dist .build/wheel/*.whl
	$(BIN)/python -c 'from install import backend; backend.build_sdist("dist")' > /dev/null
	$(BIN)/twine check --strict dist/*
	@size=$$(cat dist/*.whl | wc -c); echo "the wheel has $$size bytes, and may have $(LARGEST_WHEEL)"; \
		test $$size -lt $(LARGEST_WHEEL)

# Without build isolation, the word lists are installed once and the modules are compiled once.
.venv/installed: pyproject.toml
	@$(PYTHON) -m install.toolchain
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@$(BIN)/python -c '$(REQUIREMENTS)' > .venv/requirements.txt
	@$(MAKE) --no-print-directory --jobs 2 kenlm other-packages
	$(INSTALL) --quiet --no-build-isolation --editable .
	@touch $@

# It compiles on one core, so it has a job of its own. Debugging symbols would only slow that down.
kenlm:
	grep kenlm .venv/requirements.txt | CFLAGS="-g0 $$CFLAGS" CXXFLAGS="-g0 $$CXXFLAGS" $(INSTALL) --requirement /dev/stdin

other-packages:
	grep -v kenlm .venv/requirements.txt | $(INSTALL) --no-compile --requirement /dev/stdin
	$(COMPILE)

.venv/dev: .venv/installed
	$(INSTALL) --no-build-isolation --editable '.[dev]'
	@touch $@

.venv/release: .venv/installed
	$(INSTALL) --quiet auditwheel patchelf twine
	@touch $@
