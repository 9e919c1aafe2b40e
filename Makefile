# make run     build everything and run a small scheduler
# make test    the Rust tests and every C example
# make bench   the benchmarks, beside their peers
# make lint    formatting, clippy, docs and the header check
# make header  regenerate include/matchpool.h
# The files in mk/ add their own targets, and hang them on these.

CARGO ?= cargo
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
RELEASE := $(TARGET)/release
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror
CFLAGS ?= -O2
CXXFLAGS ?= -O2
LINK_MATCHPOOL := -L$(RELEASE) -Wl,-rpath,$(RELEASE) -lmatchpool

# The other choice of both features. It has its own folder, or each build would overwrite the other's library.
TEST_PLAIN_BUILD := $(CARGO) test --target-dir $(TARGET)/plain --no-default-features --features portable-probe

EXAMPLES := $(patsubst examples-c/%.c,$(TARGET)/examples-c/%,$(wildcard examples-c/*.c))

.PHONY: all library examples run test test-rust test-examples bench lint header generated-header check-header clean

all: library examples

library:
	$(CARGO) build --release

examples: $(EXAMPLES)

$(TARGET)/examples-c/%: examples-c/%.c $(wildcard examples-c/*.h) include/matchpool.h | library
	@mkdir -p $(@D)
	$(CC) -std=c99 $(WARNINGS) $(CFLAGS) -Iinclude $< -o $@ $(LINK_MATCHPOOL) -lm

run: all
	@$(TARGET)/examples-c/tour

test: test-rust test-examples

# The unit tests compile the library once more, which is much quicker without optimising.
test-rust:
	$(CARGO) test $(patsubst tests/%/main.rs,--test %,$(wildcard tests/*/main.rs))
	$(CARGO) test --doc
	$(CARGO) test --lib --config profile.dev.package.matchpool.opt-level=0

test-examples: examples
	sh tests/examples/run.sh $(TARGET)/examples-c

lint: check-header
	$(CARGO) fmt --check
	$(CARGO) clippy --all-targets -- -D warnings
	$(CARGO) clippy --all-targets --no-default-features --features portable-probe -- -D warnings
	RUSTDOCFLAGS="-D warnings" $(CARGO) doc --no-deps

generated-header:
	@mkdir -p $(TARGET)
	MATCHPOOL_HEADER_COPY=$(TARGET)/matchpool.h $(CARGO) check --quiet --no-default-features --features header

header: generated-header
	cp $(TARGET)/matchpool.h include/matchpool.h

check-header: generated-header
	@diff -u include/matchpool.h $(TARGET)/matchpool.h || { echo "include/matchpool.h is stale: run make header"; exit 1; }
	$(CC) -std=c99 $(WARNINGS) -fsyntax-only -x c include/matchpool.h
	$(CXX) -std=c++11 $(WARNINGS) -fsyntax-only -x c++ include/matchpool.h

clean:
	$(CARGO) clean

include $(wildcard mk/*.mk)
