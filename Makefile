# Each target sets up .venv by itself. Pass options on with ARGS, as in: make run ARGS="--port 9000"
PYTHON ?= python3
BIN := .venv/bin
PAGE := app/duewindow_app/web/static

.PHONY: run test test-long lint lint-page

run: .venv/.installed
	@exec $(BIN)/duewindow serve $(ARGS)

# The kernels are compiled first, or each test process would compile them for itself.
WARM_UP := $(BIN)/python -c "from duewindow.solving import warm_up; warm_up()"

test: .venv/.installed-dev
	$(WARM_UP)
	$(BIN)/pytest -n 2 --dist loadfile -m "not long" $(ARGS)

test-long: .venv/.installed-dev node_modules/.installed
	$(WARM_UP)
	$(BIN)/pytest -n 2 --dist loadfile -m long $(ARGS)

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lint-page: node_modules/.installed
	node_modules/.bin/eslint --config .ci/eslint.config.js --max-warnings 0 $(PAGE)/js
	node_modules/.bin/tsc --project .ci/tsconfig.json
	node_modules/.bin/prettier --check --log-level warn $(PAGE)/js $(PAGE)/css

node_modules/.installed: package.json package-lock.json
	@command -v npm >/dev/null || { echo "This target needs npm, and Node 18.18 or newer." >&2; exit 1; }
	npm ci --ignore-scripts --no-audit --no-fund
	@touch $@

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
