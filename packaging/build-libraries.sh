#!/bin/sh
# build-libraries.sh TARGET_DIR OUT_DIR VERSION [CARGO_OPTION...]
#
# Builds the crate in cargo's TARGET_DIR, and makes of it the two C libraries in OUT_DIR. The Makefile and
# CMakeLists.txt both call this. For another platform, set CARGO_BUILD_TARGET and CC.
#
# Cargo's own archive exports all of Rust's runtime, with a sqrt that would replace the host's, so it is merged into one
# object in which only matchpool_ names stay global. The shared library is linked from that object too: a soname set in
# build.rs would pass to every Rust shared library that depends on this crate. Windows gets cargo's files as they are.
set -eu
source=$(cd "$(dirname "$0")/.." && pwd)
target=$1
out=$2
version=$3
shift 3
. "$source/packaging/system.sh"

CC=${CC:-cc}
triple=${CARGO_BUILD_TARGET:-}
[ -n "$triple" ] || unset CARGO_BUILD_TARGET
linker=CARGO_TARGET_$(echo "$triple" | tr a-z.- A-Z__)_LINKER
# Cargo links a shared library too, by default with the compiler of this machine. It takes no flags with the name.
if [ -n "$triple" ] && [ "$CC" != cc ] && [ "$CC" = "${CC%% *}" ] && ! printenv "$linker" >/dev/null; then
    export "$linker=$CC"
fi
"${CARGO:-cargo}" build --release --manifest-path "$source/Cargo.toml" --target-dir "$target" "$@"
built=$target/${triple:+$triple/}release

mkdir -p "$out"
inputs=$(cat "$built/libmatchpool.a" "$0" | cksum)
[ ! -f "$out/libmatchpool.a" ] || [ "$inputs" != "$(cat "$out/inputs" 2>/dev/null)" ] || exit 0
rm -f "$out/inputs" "$out"/libmatchpool.*

object=$out/matchpool.o
functions=$(sed -n 's/^[a-z][^(]*[ *]\(matchpool_[a-z0-9_]*\)(.*/\1/p' "$source/include/matchpool.h")

merge_for_macos() {
    $CC -r -nostdlib $(printf ' -Wl,-u,_%s' $functions) '-Wl,-exported_symbol,_matchpool_*' "$built/libmatchpool.a" \
        -o "$object"
    $CC -dynamiclib ${LDFLAGS:-} -Wl,-dead_strip -install_name "@rpath/$soname" -current_version "$version" \
        "$object" -o "$out/$shared" $system_libraries
}

merge_for_elf() {
    set -- "$built/libmatchpool.a"
    # Rust brings its own unwinder for musl, and leaves it out of the archive.
    case $triple in *-musl*)
        unwinder=$("${RUSTC:-rustc}" --print target-libdir --target "$triple")/self-contained/libunwind.a
        [ ! -f "$unwinder" ] || set -- "$@" "$unwinder"
    esac
    objcopy=${OBJCOPY:-$($CC -print-prog-name=objcopy)}
    ${LD:-$($CC -print-prog-name=ld)} -r --force-group-allocation --gc-sections $(printf ' -u %s' $functions) "$@" \
        -o "$object"
    $objcopy --wildcard --keep-global-symbol='matchpool_*' --strip-debug -R .llvmbc -R .llvmcmd "$object"
    # Symbols that only the discarded code used would otherwise be asked of the host.
    $objcopy --strip-unneeded --wildcard --keep-symbol='_ZN*' --keep-symbol='_R*' "$object"
    $CC -shared ${LDFLAGS:-} -Wl,-soname,"$soname" -Wl,--gc-sections,--as-needed \
        -Wl,-z,defs,-z,relro,-z,now,-z,noexecstack "$object" -o "$out/$shared" $system_libraries
}

if [ "$system" = mingw ]; then
    cp "$built/$shared" "$built/$link" "$built/libmatchpool.a" "$out"
else
    "merge_for_$system"
    ln -s "$shared" "$out/$soname"
    ln -s "$shared" "$out/$link"
    ${AR:-$($CC -print-prog-name=ar)} rcs "$out/libmatchpool.a" "$object"
    rm "$object"
fi
echo "$inputs" >"$out/inputs"
