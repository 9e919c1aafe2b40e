# Gets tools from Debian. Its Rust is unpacked below $work, not installed, and the cargo on PATH drives it.

# need PACKAGE...: installs those that are missing.
need() {
    local package missing=() as_root=()
    for package; do
        [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    [ "$(id -u)" -eq 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get -o DPkg::Lock::Timeout=600 install -y -qq --no-install-recommends "${missing[@]}"
}

# private_apt ARCHITECTURE TOOL ARGUMENT...: with lists of its own, so that the system need not know the architecture.
private_apt() {
    local state=$work/apt/$1
    local options=(-o Dir::State::Lists="$state/lists" -o Dir::Cache="$state" -o Dir::State::Status=/dev/null
        -o Dir::Cache::pkgcache=pkgcache.bin -o APT::Architecture="$1" -o APT::Architectures="$1"
        -o Acquire::Languages=none -o Acquire::GzipIndexes=false -o Acquire::Retries=3 -o APT::Sandbox::User="$(id -un)")
    if [ ! -f "$scratch/updated-$1" ]; then
        mkdir -p "$state/lists/partial"
        apt-get "${options[@]}" -qq update >&2
        touch "$scratch/updated-$1"
    fi
    "$2" "${options[@]}" "${@:3}"
}

# unpack ARCHITECTURE PACKAGE[=VERSION] [PATTERN]: its files, or those that match, into $toolchain, once.
unpack() {
    local stamp=$toolchain/unpacked/${2%=*}-$1 folder
    [ ! -f "$stamp" ] || return 0
    folder=$(mktemp -d -p "$scratch")
    (cd "$folder" && private_apt "$1" apt-get -qq download "$2")
    mkdir -p "$toolchain/unpacked"
    dpkg-deb --fsys-tarfile "$folder"/*.deb | tar -x -C "$toolchain" --wildcards "${3:-*}"
    rm -r "$folder"
    touch "$stamp"
}

# use_rust [MAJOR.MINOR]: Debian's newest Rust, or its newest of that release. Debian 12 calls these rustc-web.
use_rust() {
    local offers compiler runtime
    offers=$(private_apt amd64 apt-cache madison rustc rustc-web | awk '/Packages$/ { print $3, $1 }' | sort -V)
    if ! read -r rust_version compiler < <(grep "^${1:-}" <<<"$offers" | tail -n 1); then
        echo "Debian offers no Rust ${1:-}, only:" $offers
        return 1
    fi
    rust_name=rust${compiler#rustc}
    runtime=libstd-$rust_name-$(cut -d . -f 1,2 <<<"$rust_version")=$rust_version
    toolchain=$work/rust-${rust_version//[^0-9a-z.]/-}
    rustlib=$toolchain/usr/lib/rustlib

    need $(private_apt amd64 apt-cache show "$runtime" | grep -o -m 1 'libllvm[0-9]*')
    unpack amd64 "$compiler=$rust_version"
    unpack amd64 "$runtime"
    unpack_standard_library amd64
    export RUSTC=$toolchain/usr/bin/rustc RUSTDOC=$toolchain/usr/bin/rustdoc CARGO_TARGET_DIR=$toolchain/target
    export LD_LIBRARY_PATH=$toolchain/usr/lib/x86_64-linux-gnu
    "$RUSTC" --version
}

# unpack_standard_library ARCHITECTURE
unpack_standard_library() {
    unpack "$1" "libstd-$rust_name-dev=$rust_version"
}

# rust_source: sets $library to the source of the standard library.
rust_source() {
    unpack amd64 "$rust_name-src=$rust_version" './usr/src/*/library'
    library=$(echo "$toolchain"/usr/src/*/library)
    mkdir -p "$rustlib/src"
    ln -sfn "${library%/library}" "$rustlib/src/rust"
}

# build_standard_library TARGET CRATES: for a target that Debian does not package. Builds that follow need no flags.
build_standard_library() {
    local stamp=$toolchain/unpacked/std-$1 crate=$scratch/empty-$1
    [ ! -f "$stamp" ] || return 0
    rust_source
    mkdir -p "$crate/src" "$rustlib/$1/lib"
    printf '[package]\nname = "empty"\nedition = "2024"\n' >"$crate/Cargo.toml"
    touch "$crate/src/lib.rs"
    RUSTC_BOOTSTRAP=1 RUSTFLAGS="-Zforce-unstable-if-unmarked -Cembed-bitcode=yes" CARGO_TARGET_DIR=$crate/target \
        CARGO_PROFILE_RELEASE_OVERFLOW_CHECKS=false \
        "$CARGO" build --release --manifest-path "$crate/Cargo.toml" --target "$1" -Zbuild-std="$2"
    rm "$crate/target/$1"/release/deps/libempty-*
    rm -f "$rustlib/$1"/lib/*.{rlib,rmeta}
    cp "$crate/target/$1"/release/deps/*.{rlib,rmeta} "$rustlib/$1/lib"
    touch "$stamp"
}
