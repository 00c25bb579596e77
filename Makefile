PYTHON ?= python3
BIN := .venv/bin
WITH_TOOLS := .[test,lint]
# As in the command: the matrices are small, so more threads only wait for each other.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest

# pip would byte-compile every file on one core. This uses all cores, and skips the libraries' own tests.
# The tested versions may have no build for a newer Python or a rare machine.
define install
	@$(BIN)/pip install --no-compile --disable-pip-version-check --constraint constraints.txt -e "$(1)" \
	|| { echo "The tested versions could not be installed. Trying the newest instead."; \
	     $(BIN)/pip install --no-compile --disable-pip-version-check -e "$(1)"; }
	@echo "Preparing the libraries for a quick start..."
	@$(BIN)/python -m compileall -qq -j 0 -x '/tests?/' .venv/lib hsbqr_core pages || true
endef

.PHONY: run check test lint

run: .venv/.run
	$(BIN)/hsbqr $(ARGS)

check: lint
	$(PYTEST) -n 2 -m "not slow" $(ARGS)

test: .venv/.test
	$(PYTEST) -n 3 --dist loadgroup $(ARGS)

lint: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/pip:
	@echo "Making a Python environment in .venv..."
	@$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml requirements.txt constraints.txt | $(BIN)/pip
	@echo "Installing the libraries. This happens once, and takes about a minute."
	$(call install,.)
	@touch $@

.venv/.test: pyproject.toml requirements.txt constraints.txt | $(BIN)/pip
	@echo "Installing the libraries and the test tools. This happens once."
	$(call install,$(WITH_TOOLS))
	@touch $@ .venv/.run
