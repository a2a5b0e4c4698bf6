PYTHON ?= python3
BIN := .venv/bin
# To be quick, pip leaves it to Python to compile the few modules that it needs, and to keep them.
unexport PYTHONDONTWRITEBYTECODE

# Installs the extra $(2) into the environment $(1). uv is much faster than pip, but reads none of pip's settings.
install-extra = $(BIN)/uv pip install --quiet --python $(1) --editable ".[$(2)]" || { \
	echo "uv could not install the packages, so pip is tried. It takes some minutes."; \
	$(BIN)/pip --python $(1) install --quiet --no-compile --editable ".[$(2)]"; }

.PHONY: demo install test test-quick test-oldest test-newest test-libraries test-browser lint benchmark

demo: .venv/installed
	@$(BIN)/designer demo

install: .venv/installed
	-@$(BIN)/python -m compileall -qq -j 0 .venv/lib

test: .venv/installed-dev
	$(BIN)/pytest --numprocesses 2 --dist loadgroup

# All that needs neither a server nor a browser.
test-quick: .venv/installed-dev
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m "not server"

# The quick tests with the lowest version of each library that pyproject.toml allows.
# Another Numba would overwrite the compiled code of .venv, so this one has a cache of its own.
test-oldest: .venv-oldest/installed
	NUMBA_CACHE_DIR=$(CURDIR)/.venv-oldest/numba .venv-oldest/bin/pytest --numprocesses 2 --dist worksteal -m "not server"

# The store's tests on the newest Neo4j that Maven Central serves. Needs mvn.
test-newest: .venv/installed-dev
	$(BIN)/python scripts/try_newest_server.py

# Our power flows against those of pandapower and PyPSA.
test-libraries: .venv-libraries/installed
	.venv-libraries/bin/pytest tests/libraries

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
	$(BIN)/python benchmarks/securing.py
	$(BIN)/python benchmarks/attacking.py
	$(BIN)/python benchmarks/supplying.py
	$(BIN)/pip install --quiet --editable ".[benchmark]"
	$(BIN)/python benchmarks/flowing.py
	$(BIN)/python benchmarks/controlling.py
	$(BIN)/python benchmarks/risking.py

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "designer needs Python 3.11 or later: set PYTHON.")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --no-compile --editable .
	@touch $@

$(BIN)/uv: | $(BIN)/pip
	$(BIN)/pip install --quiet uv

.venv/installed-dev: pyproject.toml | $(BIN)/uv
	$(call install-extra,.venv,dev)
	@touch $@ .venv/installed

.venv-libraries/installed: pyproject.toml | $(BIN)/uv
	$(BIN)/python -m venv --clear --without-pip $(@D)
	$(call install-extra,$(@D),libraries)
	@touch $@

# The libraries are pinned first, so that the test tools can be new and yet raise none of them.
.venv-oldest/installed: pyproject.toml | $(BIN)/uv
	$(BIN)/python -m venv --clear --without-pip $(@D)
	$(BIN)/uv pip compile --quiet --python $(@D) --resolution lowest-direct --output-file $(@D)/lowest.txt \
		--extra cluster --extra netcdf --extra powsybl pyproject.toml || { \
		echo "Only uv can choose the lowest versions. If pip uses a private index, set UV_DEFAULT_INDEX to it."; false; }
	$(BIN)/uv pip install --quiet --python $(@D) --requirements $(@D)/lowest.txt --editable ".[test]"
	@touch $@
