# Each target sets up .venv by itself. Pass options on with ARGS, as in: make run ARGS="--port 9000"
PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test test-long lint

run: .venv/.installed
	@exec $(BIN)/duewindow serve $(ARGS)

# The kernels are compiled first, or each test process would compile them for itself.
WARM_UP := $(BIN)/python -c "from duewindow.solving import warm_up; warm_up()"

test: .venv/.installed-dev
	$(WARM_UP)
	$(BIN)/pytest -n 2 --dist loadfile -m "not long" $(ARGS)

test-long: .venv/.installed-dev
	$(WARM_UP)
	$(BIN)/pytest -n 2 --dist loadfile -m long $(ARGS)

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/pip:
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and \
		'duewindow needs Python 3.11 or newer. Name one, as in: make PYTHON=python3.12')"
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/pip
	@echo "Installing duewindow into .venv. The first time takes a few minutes."
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/pip
	@echo "Installing duewindow and its test tools into .venv. The first time takes a few minutes."
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	@touch .venv/.installed $@
