# make bench-pool   the pool beside igraph and btf_maxtrans; PARTS="arrivals churn" picks parts
# make bench-cluster  the pool on zones, queues and lists; PARTS="steps lists" picks parts
# make bench-moves  the moves of each moving policy beside its bound, and their plots

POOL_PEER_PACKAGES := libigraph-dev libsuitesparse-dev pkg-config
POOL_PEER_FLAGS = -isystem /usr/include/suitesparse $$(pkg-config --cflags igraph | sed 's/-I/-isystem /g')
POOL_PEERS := $(TARGET)/bench/pool_peers.so

.PHONY: bench-pool bench-cluster bench-moves

bench: bench-pool bench-cluster bench-moves

bench-pool: $(POOL_PEERS)
	POOL_PEERS=$(POOL_PEERS) $(CARGO) bench --bench pool -- $(PARTS)

bench-cluster:
	$(CARGO) bench --bench cluster -- $(PARTS)

bench-moves:
	$(CARGO) bench --bench moves

# It links matchpool without calling it, so that loading it loads the shared library too.
$(POOL_PEERS): benches/pool/peers.c | library
	@printf '#include <%s>\n' btf.h igraph.h | $(CC) $(POOL_PEER_FLAGS) -E - >/dev/null \
		|| { echo "The pool's peers are missing. On Debian 12: apt-get install $(POOL_PEER_PACKAGES)"; exit 1; }
	@mkdir -p $(@D)
	$(CC) -std=c11 $(WARNINGS) -O2 -shared -fPIC $(POOL_PEER_FLAGS) $< -o $@ \
		-Wl,--no-as-needed $(LINK_MATCHPOOL) -lbtf $$(pkg-config --libs igraph)
