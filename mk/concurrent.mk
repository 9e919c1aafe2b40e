# make test-concurrent        the concurrent table's C calls, from one thread and from four
# make test-concurrent-races  those four under ThreadSanitizer
# make bench-concurrent       the table beside libcuckoo and oneTBB; THREADS="1 2" picks the numbers of threads

CONCURRENT_CC = $(CC) -std=c99 $(WARNINGS) $(CFLAGS) -g -pthread -Iinclude

.PHONY: test-concurrent test-concurrent-races bench-concurrent

test: test-concurrent
test-tools: test-concurrent-races
bench: bench-concurrent

test-concurrent: $(TARGET)/tests-c/concurrent-interface $(TARGET)/tests-c/concurrent-threads
	$(TARGET)/tests-c/concurrent-interface
	$(TARGET)/tests-c/concurrent-threads

test-concurrent-races:
	CARGO="$(CARGO)" TEST_CC="$(CONCURRENT_CC)" sh tests/concurrent/races.sh $(TARGET)/races

bench-concurrent: $(TARGET)/bench/concurrent
	$< $(THREADS)

$(TARGET)/tests-c/concurrent-%: tests/concurrent/%.c tests/planning/check.h include/matchpool.h | library
	@mkdir -p $(@D)
	$(CONCURRENT_CC) $< -o $@ $(LINK_MATCHPOOL)

$(TARGET)/bench/concurrent: benches/concurrent/compare.cpp benches/concurrent/contenders.hpp include/matchpool.h | library
	@printf '#include <%s>\n' libcuckoo/cuckoohash_map.hh oneapi/tbb/version.h | $(CXX) -E -x c++ - >/dev/null \
		|| { echo "The peers are missing. On Debian 12: apt-get install libcuckoo-dev libtbb-dev"; exit 1; }
	@mkdir -p $(@D)
	$(CXX) -std=c++17 $(WARNINGS) -O3 -DNDEBUG -Iinclude $< -o $@ $(LINK_MATCHPOOL) -ltbb -pthread
