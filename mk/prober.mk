# make test-prober   the prober's C calls, and the prober and planning in a build without the LP solver
# make bench-prober  the tables and the plot of docs/performance/prober.md; installs SciPy under the target folder

PYTHON ?= python3
SCIPY := $(TARGET)/scipy

.PHONY: test-prober bench-prober

test: test-prober
bench: bench-prober

test-prober: $(TARGET)/tests-c/prober
	$<
	$(TEST_PLAIN_BUILD) --test prober --test planning

$(TARGET)/tests-c/prober $(TARGET)/tests-c/planning: $(TARGET)/tests-c/%: tests/%/interface.c tests/planning/check.h \
		include/matchpool.h | library
	@mkdir -p $(@D)
	$(CC) -std=c99 $(WARNINGS) $(CFLAGS) -Iinclude $< -o $@ $(LINK_MATCHPOOL) -lm

bench-prober: $(SCIPY)/installed
	SCIPY_PYTHON=$(SCIPY)/bin/python $(CARGO) bench --bench prober -- $(PARTS)

$(SCIPY)/installed:
	$(PYTHON) -m venv $(SCIPY)
	$(SCIPY)/bin/pip install --quiet "scipy>=1.11"
	touch $@
