PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --constraint constraints.txt
# An editable install has no bytecode, and where Python may not write it, every command would compile the source again.
COMPILE := $(BIN)/python -m compileall -q elicit
# The tests start Python many times, so they keep its bytecode even where the environment says not to.
PYTEST := OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal

.PHONY: demo quick test coverage install serve lint

demo: .venv/product
	$(BIN)/elicit demo

# It installs only if there is no pytest yet.
quick: | $(BIN)/pytest
	$(PYTEST) --quick

test: .venv/tools
	$(PYTEST)

# Measuring coverage more than doubles a test's time.
coverage: .venv/tools
	$(PYTEST) --cov

install: .venv/tools

serve: .venv/product
	test -f elicit-demo/elicit.sqlite || $(BIN)/elicit demo
	$(BIN)/elicit serve --db elicit-demo/elicit.sqlite

lint: .venv/tools
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "elicit needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

$(BIN)/pytest:
	$(MAKE) install

.venv/product: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing into .venv. The first time takes a minute or two."
	$(PIP) --editable .
	@$(COMPILE)
	@touch $@

.venv/tools: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing into .venv, with the development tools."
	$(PIP) --editable '.[dev]'
	@$(COMPILE)
	@touch $@ .venv/product
