# make test-trust  misuse, exhausted memory and threads from C; the pinned constants and layouts; a program of 0.1
# make test-tools  AddressSanitizer, valgrind, forced panics and abidiff; .ci/tools gets the tools
# make fuzz        each fuzz target for FUZZ_SECONDS; FUZZ_TARGETS="pool_load" picks some
# make baselines   records the decisions and the C interface as they are now
# docs/testing.md says what each checks.

FUZZ_SECONDS ?= 600
FUZZ_TARGETS ?= $(basename $(notdir $(wildcard fuzz/targets/*.rs)))

TRUST := $(TARGET)/trust
TRUST_SOURCES := $(addprefix tests/trust/c/,calls.c arguments.c) $(wildcard tests/trust/c/scenes/*.c)
TRUST_CC = $(CC) -std=c99 $(WARNINGS) -O1 -g -pthread -Iinclude -I$(TRUST)

.PHONY: test-trust test-tools fuzz lint-fuzz baselines

test: test-trust
lint: lint-fuzz

test-trust: $(addprefix $(TRUST)/,misuse capped threads released)
	$(TRUST)/released
	$(TRUST)/misuse
	$(TRUST)/threads
	if [ "$$(uname -s)" = Linux ]; then $(TRUST)/capped; fi
	CC="$(CC)" sh tests/trust/abi/check.sh pins $(TRUST)
	sh tests/trust/abi/released/declarations.sh $(TRUST_CC)

test-tools: examples $(addprefix $(TRUST)/,misuse threads)
	CC="$(CC)" sh tests/trust/abi/check.sh abidiff $(TRUST)
	CARGO="$(CARGO)" sh tests/trust/valgrind.sh $(TARGET)
	CARGO="$(CARGO)" TRUST_CC="$(TRUST_CC)" TRUST_SOURCES="$(TRUST_SOURCES)" \
		sh tests/trust/sanitizer.sh $(TRUST)/sanitized

fuzz:
	CARGO="$(CARGO)" sh fuzz/run.sh $(TRUST)/fuzz $(FUZZ_SECONDS) $(FUZZ_TARGETS)

# Nothing is linked, so naming a libFuzzer that does not exist spares compiling one.
lint-fuzz:
	$(CARGO) fmt --manifest-path fuzz/Cargo.toml --check
	CUSTOM_LIBFUZZER_PATH=$(TARGET)/libunused.a \
		$(CARGO) clippy --manifest-path fuzz/Cargo.toml --target-dir $(TARGET) -- -D warnings

baselines:
	RECORD_DECISIONS=1 $(CARGO) test --test trust decisions::
	CC="$(CC)" sh tests/trust/abi/check.sh record $(TRUST)

$(TRUST)/functions.inc: tests/trust/c/functions.awk include/matchpool.h
	@mkdir -p $(@D)
	awk -f $^ >$@

$(TRUST)/%.o: tests/trust/c/%.c tests/trust/c/calls.h $(TRUST)/functions.inc
	@mkdir -p $(@D)
	$(TRUST_CC) -c $< -o $@

$(addprefix $(TRUST)/,misuse capped threads): %: %.o $(TRUST_SOURCES:tests/trust/c/%.c=$(TRUST)/%.o) | library
	$(TRUST_CC) $^ -o $@ $(LINK_MATCHPOOL) -lm

$(TRUST)/released: $(addprefix tests/trust/abi/released/,program.c matchpool.h) | library
	@mkdir -p $(@D)
	$(TRUST_CC) $< -o $@ $(LINK_MATCHPOOL)
