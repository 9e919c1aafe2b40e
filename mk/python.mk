# make wheel         the Python package's source distribution, and a manylinux wheel built from that, in target/wheels
# make bench-python  the tables of docs/performance/python.md
# Both install their tools under the target folder. The package's tests are `make test-install ROUTES=python`.

PYTHON ?= python3
PYTHON_TOOLS := $(TARGET)/python-tools
MATRICES ?= ../shared/data/graphs

.PHONY: wheel bench-python

bench: bench-python

wheel: $(PYTHON_TOOLS)/installed
	rm -f $(TARGET)/wheels/matchpool-*
	CARGO_TARGET_DIR=$(TARGET)/python $(PYTHON_TOOLS)/bin/maturin build --release --sdist \
		--interpreter $(PYTHON_TOOLS)/bin/python --out $(TARGET)/wheels

bench-python: wheel
	$(PYTHON_TOOLS)/bin/pip install --quiet "scipy>=1.11"
	$(PYTHON_TOOLS)/bin/pip install --quiet --force-reinstall --no-deps $(TARGET)/wheels/matchpool-*.whl
	$(PYTHON_TOOLS)/bin/python benches/python/calls.py
	$(PYTHON_TOOLS)/bin/python benches/python/matching.py $(MATRICES)
	$(PYTHON_TOOLS)/bin/python benches/python/interrupts.py

$(PYTHON_TOOLS)/installed:
	$(PYTHON) -m venv $(PYTHON_TOOLS)
	$(PYTHON_TOOLS)/bin/pip install --quiet "maturin>=1.9.4,<2" cffi
	touch $@
