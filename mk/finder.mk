# make test-finder   the finder's C calls
# make bench-finder  the tables of docs/performance/finder.md, and docs/plots/finder.svg

.PHONY: test-finder bench-finder

test: test-finder
bench: bench-finder

test-finder: $(TARGET)/tests-c/finder
	$<

bench-finder: $(TARGET)/bench/finder_fill
	$<
	$(CARGO) bench --bench finder

$(TARGET)/bench/finder_fill: benches/finder/fill.cpp include/matchpool.h | library
	@mkdir -p $(@D)
	$(CXX) -std=c++17 $(WARNINGS) -O3 -Iinclude $< -o $@ $(LINK_MATCHPOOL)

$(TARGET)/tests-c/finder: tests/finder/interface.c tests/planning/check.h include/matchpool.h | library
	@mkdir -p $(@D)
	$(CC) -std=c99 $(WARNINGS) $(CFLAGS) -Iinclude $< -o $@ $(LINK_MATCHPOOL)
