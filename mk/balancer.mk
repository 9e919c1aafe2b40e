# make test-balancer   the balancer's C calls
# make bench-balancer  the balancer beside LEMON and rendezvous hashing; PARTS="lemon large plot" picks parts

BALANCER_PEER := $(TARGET)/bench/balancer_peer.so

.PHONY: test-balancer bench-balancer

test: test-balancer
bench: bench-balancer

test-balancer: $(TARGET)/tests-c/balancer
	$<

$(TARGET)/tests-c/balancer: tests/balancer/interface.c tests/planning/check.h include/matchpool.h | library
	@mkdir -p $(@D)
	$(CC) -std=c99 $(WARNINGS) $(CFLAGS) -Iinclude $< -o $@ $(LINK_MATCHPOOL)

bench-balancer: $(BALANCER_PEER)
	BALANCER_PEER=$(BALANCER_PEER) $(CARGO) bench --bench balancer -- $(PARTS)

# LEMON's own templates make the compiler doubt what they initialise.
$(BALANCER_PEER): benches/balancer/lemon.cpp
	@echo '#include <lemon/core.h>' | $(CXX) -E -x c++ - >/dev/null \
		|| { echo "LEMON is missing. On Debian: apt-get install liblemon-dev"; exit 1; }
	@mkdir -p $(@D)
	$(CXX) -std=c++17 $(WARNINGS) -Wno-maybe-uninitialized -O3 -DNDEBUG -shared -fPIC $< -o $@ -llemon
