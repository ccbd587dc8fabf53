# Short forms of `python make.py …`, and the linters.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test verify lint

demo test verify:
	$(PYTHON) make.py $@

lint: .venv/installed-dev node_modules
	node_modules/.bin/eslint .
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright --pythonpath $(BIN)/python

test verify: .venv/installed-dev

node_modules: package.json
	npm install --silent --no-package-lock
	touch $@

.venv/installed: pyproject.toml
	$(PYTHON) make.py install

.venv/installed-dev: pyproject.toml
	$(PYTHON) make.py install --dev
