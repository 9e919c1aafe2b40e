#!/bin/sh
# races.sh OUT_DIR: builds the library under ThreadSanitizer, and runs threads.c on it. For Linux.
set -eu
out=$1
host=$(rustc -vV | sed -n 's/^host: //p')
library=$out/$host/debug/libmatchpool.a

# Sanitizers are not stable in Rust. The standard library is not rebuilt for this one: see contended.c.
CARGO_PROFILE_DEV_OPT_LEVEL=0 RUSTC_BOOTSTRAP=1 RUSTFLAGS="-Zsanitizer=thread -Cunsafe-allow-abi-mismatch=sanitizer" \
    $CARGO rustc --lib --crate-type staticlib --no-default-features --target "$host" --target-dir "$out"

# wrap MACRO METHOD
wrap() {
    symbol=$(nm -u "$library" 2>/dev/null | awk -v method="RwLock.*$2" '$2 ~ method { print $2; exit }')
    echo "-DREAL_$1=__real_${symbol:?the library does not call $2} -DWRAP_$1=__wrap_$symbol -Wl,--wrap=$symbol"
}
wraps="$(wrap READ read_contended) $(wrap WRITE write_contended)"

# Rust's runtime, since the C compiler's may be too old for Rust's code.
runtime=$(ls "$(rustc --print target-libdir)"/librustc*_rt.tsan.a)
$TEST_CC -fsanitize=thread -c tests/concurrent/threads.c -o "$out/threads.o"
$TEST_CC $wraps "$out/threads.o" tests/concurrent/contended.c "$library" \
    -Wl,--whole-archive "$runtime" -Wl,--no-whole-archive -ldl -lm -o "$out/threads"

export TSAN_OPTIONS=halt_on_error=1
"$out/threads"
if "$out/threads" unlocked 2>"$out/unlocked.log" || ! grep -q 'data race' "$out/unlocked.log"; then
    echo "ThreadSanitizer missed the race in a table without a lock"
    exit 1
fi
