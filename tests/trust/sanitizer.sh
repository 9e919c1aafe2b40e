#!/bin/sh
# sanitizer.sh OUT_DIR: builds the library under AddressSanitizer, and runs on it the table's tests, the C examples, the
# misuse and the forced panics. It is a release build, so the recorded decisions are checked here too.
set -eu
out=$1
host=$(rustc -vV | sed -n 's/^host: //p')
library=$out/$host/release

# Sanitizers are not stable in Rust. Naming the target keeps the flags from build scripts. C programs bring the C
# compiler's runtime, which serves the library too.
export RUSTC_BOOTSTRAP=1 RUSTFLAGS="-Zsanitizer=address --cfg matchpool_fuse" UNDER_TOOL=1
export CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 CARGO_PROFILE_RELEASE_OPT_LEVEL=1
export CARGO_PROFILE_RELEASE_DEBUG=${CARGO_PROFILE_DEV_DEBUG:-line-tables-only} ASAN_OPTIONS=allocator_may_return_null=1
options="--release --target $host --target-dir $out --config profile.release.package.plotters.opt-level=0"
$CARGO build $options
$CARGO test $options --test table -- --quiet
$CARGO test $options --test everywhere -- --quiet

build() {
    program=$out/$(basename "$1" .c)
    $TRUST_CC -fsanitize=address "$@" -o "$program" -L"$library" -Wl,-rpath,"$library" -lmatchpool -lm
}

for example in examples-c/*.c; do
    build "$example"
done
sh tests/examples/run.sh "$out"

for test in misuse panics; do
    build tests/trust/c/$test.c $TRUST_SOURCES
done
"$out/misuse"
RUST_BACKTRACE=0 "$out/panics" 2>"$out/panics.log" || { grep -v -e fuse -e '^$' "$out/panics.log"; exit 1; }
grep -q 'the fuse burnt down' "$out/panics.log"
