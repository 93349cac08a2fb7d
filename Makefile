PYTHON ?= python3
BIN := .venv/bin
DEMO ?= demo-site

.PHONY: demo lint test bench check-install

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e ".[dev]"
	touch $@

demo: .venv/installed
	$(BIN)/pileqa demo $(DEMO)

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

test: lint
	$(BIN)/pytest -n auto

bench: .venv/installed
	$(BIN)/python -m benchmarks.speed $(PARTS)

check-install:
	$(PYTHON) .ci/check_install.py $(FROM)
