# x86-64 Linux with the Rust that Cargo.toml names.
use_rust "$oldest_rust"
all_rust_tests
