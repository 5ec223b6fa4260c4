PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet $(PIP_FLAGS) --constraint constraints.txt
# Three workers fill two cores, since many tests wait on a bot.
PYTEST := -m pytest -q -n 3 --dist worksteal

.PHONY: demo run install test quick coverage format catalogs

demo: install
	$(BIN)/budgetpoll demo

run: install
	$(BIN)/budgetpoll run

install: .venv/installed

test: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	PYTHONDONTWRITEBYTECODE= $(BIN)/python $(PYTEST)

quick: .venv/installed-dev
	PYTHONDONTWRITEBYTECODE= $(BIN)/python $(PYTEST) --quick

# The report is shown even if a test fails.
coverage: .venv/installed-dev
	$(BIN)/coverage erase
	PYTHONDONTWRITEBYTECODE= $(BIN)/coverage run $(PYTEST); status=$$?; \
		$(BIN)/coverage combine --quiet && $(BIN)/coverage report && exit $$status

format: .venv/installed-dev
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

# Brings every catalog up to date with the source. NEW=it begins one.
catalogs: install
	$(BIN)/pybabel -q extract --keyword marked --add-comments Translators: --no-location \
		--project budgetpoll --output-file .venv/messages.pot bot
	$(if $(NEW),test -e locales/$(NEW).po || \
		$(BIN)/pybabel -q init -i .venv/messages.pot -l $(NEW) -o locales/$(NEW).po)
	for file in locales/*.po; do \
		$(BIN)/pybabel -q update -i .venv/messages.pot -l $$(basename $$file .po) -o $$file \
			--no-fuzzy-matching --ignore-obsolete --ignore-pot-creation-date || exit; \
	done

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("budgetpoll needs Python 3.11 or newer: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable '.[dev]'
	@touch $@ .venv/installed
