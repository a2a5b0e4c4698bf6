PYTHON ?= python3
BIN := .venv/bin
# To be quick, pip leaves it to Python to compile the few modules that it needs, and to keep them.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo install test test-quick test-newest test-browser lint benchmark

demo: .venv/installed
	@$(BIN)/designer demo

install: .venv/installed
	-@$(BIN)/python -m compileall -qq -j 0 .venv/lib

test: .venv/installed-dev
	$(BIN)/pytest --numprocesses 2 --dist loadgroup

# All that needs neither a server nor a browser.
test-quick: .venv/installed-dev
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m "not server"

# The store's tests on the newest Neo4j that Maven Central serves. Needs mvn.
test-newest: .venv/installed-dev
	$(BIN)/python scripts/try_newest_server.py

# Needs Chromium or Chrome on the PATH.
test-browser: .venv/installed-dev
	$(BIN)/pytest tests/report/browser

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/installed
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/reading.py
	$(BIN)/python benchmarks/optimizing.py
	$(BIN)/python benchmarks/budgets.py
	$(BIN)/python benchmarks/attacking.py
	$(BIN)/python benchmarks/supplying.py
	$(BIN)/pip install --quiet --editable ".[benchmark]"
	$(BIN)/python benchmarks/flowing.py
	$(BIN)/python benchmarks/controlling.py

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "designer needs Python 3.11 or later: set PYTHON.")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --no-compile --editable .
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --no-compile --editable ".[dev]"
	@touch $@ .venv/installed
