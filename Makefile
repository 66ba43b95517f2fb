PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo thorough test lint bench wheel

demo: $(VENV)/installed
	$(BIN)/ocrspell examples/page.png

# For `--method thorough`. Its first use downloads the weights.
thorough: $(VENV)/installed
	$(BIN)/pip install --quiet -e '.[thorough]'
	echo "Tbe weights are ready." | $(BIN)/ocrspell correct --method thorough

test: $(VENV)/installed
	$(BIN)/python -m pytest -q

lint: $(VENV)/installed
	$(BIN)/pip install --quiet ruff mypy 'import-linter>=2.18'
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Needs Tesseract, and the data described in corpora/README.md.
bench: $(VENV)/installed
	@test -n "$(DATA)" || { echo "usage: make bench DATA=folder" >&2; exit 2; }
	$(BIN)/pip install --quiet -e '.[bench]'
	$(BIN)/python benchmarks/speed.py "$(DATA)" correcting reading paddle cores

wheel: $(VENV)/installed
	$(BIN)/pip wheel --quiet --no-deps --wheel-dir dist .

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet -e '.[test]'
	touch $@
