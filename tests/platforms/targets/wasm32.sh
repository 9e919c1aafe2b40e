command -v node >/dev/null || need nodejs
use_rust
llvm=$("$RUSTC" -vV | sed -n 's/^LLVM version: \([0-9]*\).*/\1/p')
need "lld-$llvm"
triple=wasm32-unknown-unknown
build_standard_library $triple std,panic_abort,test
build_for $triple "/usr/lib/llvm-$llvm/bin/wasm-ld" node "$here/wasm/run-tests.mjs"

"$CARGO" build --release
module=$CARGO_TARGET_DIR/$triple/release/matchpool.wasm
node examples-wasm/main.mjs "$module" | diff -u "$here/wasm/example.expected" -
node "$here/wasm/module.mjs" "$module" include/matchpool.h tests/snapshots

echo "skipped: all Rust tests but those of decisions (there are no files, threads or caught panics)"
rust_tests --test everywhere
