# For CI. The library is built with the oldest Rust here, so one build checks both.
under_qemu aarch64-unknown-linux-gnu arm64 aarch64-linux-gnu aarch64
rust_tests --test table
rust_tests --test everywhere
