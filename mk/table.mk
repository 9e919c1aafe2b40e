# make test-table-portable  the table's tests with the probe that other processors use
# make fuzz-table-portable  the table's fuzz target with that probe, under AddressSanitizer like the others
# make bench-table          the table beside boost, abseil, khash, libcuckoo and hashbrown; PARTS="speed counting" picks parts

TABLE_PEER_PACKAGES := libboost1.81-dev libabsl-dev libcuckoo-dev libhts-dev pkg-config
TABLE_PEER_HEADERS := boost/unordered/unordered_flat_map.hpp absl/container/flat_hash_map.h \
	libcuckoo/cuckoohash_map.hh htslib/khash.h
TABLE_CONTENDERS := $(TARGET)/bench/table_contenders.so

.PHONY: test-table-portable fuzz-table-portable bench-table

test: test-table-portable
fuzz: fuzz-table-portable
bench: bench-table

test-table-portable:
	$(TEST_PLAIN_BUILD) --test table

# Optimising the whole library a second time would take minutes.
fuzz-table-portable:
	$(if $(filter table_calls,$(FUZZ_TARGETS)),FUZZ_FEATURES=matchpool/portable-probe \
		CARGO="$(CARGO) --config profile.release.package.matchpool.opt-level=0" \
		sh fuzz/run.sh $(TRUST)/fuzz $(FUZZ_SECONDS) table_calls)

bench-table: $(TABLE_CONTENDERS)
	$(CARGO) bench --bench table -- $(TABLE_CONTENDERS) $(PARTS)

$(TABLE_CONTENDERS): benches/table/contenders.cpp include/matchpool.h | library
	@printf '#include <%s>\n' $(TABLE_PEER_HEADERS) | $(CXX) -std=c++17 -E -x c++ - >/dev/null \
		&& pkg-config --exists absl_raw_hash_set \
		|| { echo "The table's peers are missing. On Debian 12: apt-get install $(TABLE_PEER_PACKAGES)"; exit 1; }
	@mkdir -p $(@D)
	$(CXX) -std=c++17 $(WARNINGS) -O3 -DNDEBUG -shared -fPIC -fvisibility=hidden -Iinclude $< -o $@ \
		$(LINK_MATCHPOOL) $$(pkg-config --libs absl_raw_hash_set) -pthread
