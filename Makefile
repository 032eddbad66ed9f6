PYTHON ?= python3
BIN := .venv/bin
# The solver process sets this for itself. Some tests solve in their own.
export OPENBLAS_NUM_THREADS := 1
# Each test server would compile the sources anew.
unexport PYTHONDONTWRITEBYTECODE
INSTALLED := .venv/installed

.PHONY: demo test test-all lint proto lock

demo: $(INSTALLED)
	$(BIN)/gridwright solve sdk/gridwright/_example

test: $(INSTALLED)
	$(BIN)/pytest -n 2 -m "not slow"

# Everything that `make test` leaves out, after it.
test-all: test
	$(BIN)/pytest -n 2 -m slow

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/buf lint proto
	$(BIN)/buf format --diff --exit-code proto

proto: $(INSTALLED)
	$(BIN)/python tools/generate_stubs.py

lock:
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --extra dev --no-header --no-annotate pyproject.toml -o requirements.lock

$(INSTALLED): pyproject.toml requirements.lock
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps -e .
	touch $@
