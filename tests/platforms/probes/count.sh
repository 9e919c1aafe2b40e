#!/usr/bin/env bash
# count.sh LIBRARY: the NEON probe is shorter than the portable one, and the library has it, and prefetches.
set -euo pipefail
code=$("$RUSTC" --edition 2024 --crate-type lib --target aarch64-unknown-linux-gnu -O --emit asm=- "$(dirname "$0")/main.rs")

instructions() {
    sed -n "/^$1:/,/^\tret/p" <<<"$code" | grep -v ret | grep -cP '^\t[a-z]'
}
neon=$(instructions neon_probe)
portable=$(instructions portable_probe)
echo "probe: $neon instructions with NEON, $portable without"
[ "$neon" -lt "$portable" ]

library=$(aarch64-linux-gnu-objdump -d "$1")
grep -q 'addv.*\.8h' <<<"$library"
grep -q 'prfm.*pldl1keep' <<<"$library"
