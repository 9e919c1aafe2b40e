# make test-platforms        every platform of docs/platforms.md; PLATFORMS="i686 wasm32" picks some
# make test-platforms-quick  the build with the oldest Rust, and the table and the decisions on aarch64
# Both are for Debian on x86-64, and install the packages that they need.

PLATFORMS ?= oldest-rust aarch64 i686 armv7 musl windows wasm32
RUN_PLATFORMS = CARGO="$(CARGO)" WARNINGS="$(WARNINGS)" bash tests/platforms/run.sh $(TARGET)/platforms

.PHONY: test-platforms test-platforms-quick lint-platforms

lint: lint-platforms

test-platforms:
	@$(RUN_PLATFORMS) $(PLATFORMS)

test-platforms-quick:
	@$(RUN_PLATFORMS) aarch64-quick

# `cargo clippy --all-targets` leaves out a test that does not run by default.
lint-platforms:
	$(CARGO) clippy --test everywhere -- -D warnings
