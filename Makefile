PYTHON ?= python3
BIN := .venv/bin

# One worker to a core, so the numerical libraries in each get one thread.
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses auto --dist worksteal

.PHONY: run test test-all lint docs

run: .venv/has-app
	$(BIN)/transit-explorer

test: .venv/has-test .venv/compiled
	$(PYTEST) --ignore tests/browser -m "not (browser or data or slow)"

test-all: .venv/has-test .venv/has-browser .venv/has-notebook .venv/compiled
	$(PYTEST)

lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: .venv/has-docs
	$(BIN)/mkdocs build
	@echo "The manual is at site/index.html"

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-app: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@

# Compile the solver once, or every worker and every server would do so at the same time.
.venv/compiled: $(shell find solver_core -name '*.py') | .venv/has-test
	$(BIN)/python -c "import solver_core; solver_core.prepare_kernels()"
	$(BIN)/transit-explorer solve example-1 --capacity >/dev/null 2>&1
	touch $@
