#!/bin/sh
# run.sh OUT_DIR SECONDS TARGET...
#
# Builds the targets as `cargo fuzz` would, without needing it, and runs each in turn. The inputs that reached new code
# stay in OUT_DIR/corpus for the next run, and one that fails is left in OUT_DIR. FUZZ_FEATURES names features of
# the library to turn on.
set -eu
out=$1
seconds=$2
shift 2
host=$(rustc -vV | sed -n 's/^host: //p')
coverage="level=4 inline-8bit-counters pc-table trace-compares"

RUSTC_BOOTSTRAP=1 RUSTFLAGS="--cfg fuzzing -Zsanitizer=address -Cpasses=sancov-module \
$(printf ' -Cllvm-args=-sanitizer-coverage-%s' $coverage)" \
    ${CARGO:-cargo} build --manifest-path fuzz/Cargo.toml --release --target "$host" --target-dir "$out" \
    --features "${FUZZ_FEATURES:-}" $(printf ' --bin %s' "$@")

for target; do
    corpus=$out/corpus/$target
    mkdir -p "$corpus"
    case $target in
    *_load) cp tests/snapshots/"${target%_load}"-*.bin "$corpus" && length="-max_len=4096" ;;
    *) length="-max_len=1024 -len_control=0" ;;
    esac
    "$out/$host/release/$target" -max_total_time="$seconds" -timeout=60 $length -artifact_prefix="$out/$target-" \
        "$corpus" >"$out/$target.log" 2>&1 || { tail -n 60 "$out/$target.log"; exit 1; }
    echo "fuzz $target: $(grep '^Done' "$out/$target.log")"
done
