#!/usr/bin/env bash
# run.sh WORK_DIR PLATFORM...
#
# Runs each platform's script, targets/NAME.sh, from the checkout, with the helpers of debian.sh and steps.sh. It has an
# empty folder, $out, which stays for a look afterwards, as does its output in WORK_DIR/NAME.log.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "$1"
work=$(cd "$1" && pwd)
shift
cd "$here/../.."

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export here work scratch CARGO=${CARGO:-cargo}
unset MAKEFLAGS MAKELEVEL MFLAGS PREFIX LIBDIR INCLUDEDIR BINDIR DESTDIR LP CC AR LD OBJCOPY CARGO_BUILD_TARGET

# One build serves the tests and `make install`. It checks for overflow, and can be made to panic.
export CARGO_PROFILE_RELEASE_OPT_LEVEL=${OPT_LEVEL:-1} CARGO_PROFILE_RELEASE_LTO=off CARGO_INCREMENTAL=0 \
    CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 CARGO_PROFILE_RELEASE_OVERFLOW_CHECKS=true RUSTFLAGS="--cfg matchpool_fuse"

script='. "$here/debian.sh"; . "$here/steps.sh"; . "$here/targets/$platform.sh"; [ "$failures" -eq 0 ]'
failed=0
TIMEFORMAT='%0R %0U %0S'
for platform; do
    export platform out=$work/$platform
    log=$work/$platform.log
    if [ ! -f "$here/targets/$platform.sh" ]; then
        echo "platform $platform: FAILED, since there is none of that name"
        failed=$((failed + 1))
        continue
    fi
    rm -rf "$out"
    mkdir "$out"
    result=ok
    { time bash -euo pipefail -c "$script" >"$log" 2>&1 </dev/null; } 2>"$scratch/time" || result=FAILED
    if [ $result = FAILED ]; then
        tail -n 100 "$log"
        failed=$((failed + 1))
    fi
    read -r elapsed user system <"$scratch/time"
    echo "platform $platform: $result after $elapsed s, with $((user + system)) s of processor time"
    awk '/^(rustc [0-9]|skipped: |FAILED: |probe: )/ { print "    " $0 }
         /^test result: / { passed += $4 }
         END { if (passed) print "    " passed " Rust tests passed" }' "$log"
done
echo "platforms: $(($# - failed)) passed, $failed failed"
[ "$failed" -eq 0 ]
