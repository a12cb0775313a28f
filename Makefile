# `make demo` and `make test` need only Python 3.11 or later. They set up .venv on first use.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test test-quick lint docs figures monograph browser check-install setup setup-all clean

demo: setup
	$(BIN)/coldbore run examples/minimal.toml --out out/demo
	@echo "The plots are in out/demo. For the fields in 3D: $(BIN)/coldbore view out/demo"

# A process for each core is quicker here than threads within one.
PYTEST := NUMBA_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n auto --maxprocesses 4 \
	--dist loadfile --no-loadscope-reorder
# The element, the life models, every reader and option, and one path from a solve to each life.
QUICK := fem meshes postprocess coldbore/case coldbore/inputs coldbore/fitting coldbore/test_options.py \
	coldbore/study/test_plan.py verification/test_cylinders.py

test: setup $(VENV)/.dev-installed
	$(PYTEST)

test-quick: setup $(VENV)/.dev-installed
	$(PYTEST) $(addprefix tests/,$(QUICK))

lint: $(VENV)/.dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The manual and the reference, as a site in out/site.
docs: $(VENV)/.docs-installed
	PATH="$(BIN):$$PATH" mkdocs build --strict

# Every picture and generated table in docs/. FIGURES="--fresh monograph" passes arguments on.
figures: $(VENV)/.dev-installed
	$(BIN)/python docs/figures/all.py $(FIGURES)

# Our stresses and fits beside the monograph's, in docs/appendix-monograph.md and its pictures.
monograph: setup
	$(BIN)/python docs/figures/monograph.py

# The test of the report's layout is skipped without Chromium.
browser:
	@command -v chromium >/dev/null || { . scripts/as-root.sh && apt_install chromium; } || echo "No Chromium."

check-install: setup
	$(BIN)/python scripts/check_install.py

setup: $(VENV)/.installed
	@sh scripts/system-libraries.sh $(BIN)/python

# One run of pip is quicker than three.
setup-all:
	@sh scripts/make-venv.sh $(PYTHON) $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev,docs]"
	@touch $(VENV)/.installed $(VENV)/.dev-installed $(VENV)/.docs-installed
	@$(MAKE) --no-print-directory setup

$(VENV)/.installed: pyproject.toml
	@sh scripts/make-venv.sh $(PYTHON) $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/.dev-installed $(VENV)/.docs-installed: $(VENV)/.%-installed: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	@touch $@

clean:
	rm -rf .venv build dist out/demo
