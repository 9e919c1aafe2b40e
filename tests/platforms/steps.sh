# What the platforms' scripts share.

version=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
oldest_rust=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
prefix=$out/prefix
exe=

# build_for TARGET C_COMPILER [RUNNER...]: the steps that follow are for this platform.
build_for() {
    local variable=CARGO_TARGET_$(tr a-z- A-Z_ <<<"$1")
    export CARGO_BUILD_TARGET=$1 "${variable}_LINKER=$2"
    compiler=$2
    runner=("${@:3}")
    [ ${#runner[@]} -eq 0 ] || export "${variable}_RUNNER=${runner[*]}"
}

# cross_linux TARGET DEBIAN_ARCHITECTURE GNU_NAME RUNNER...: with the oldest Rust, whose standard library Debian has.
cross_linux() {
    need "gcc-$3" "libc6-dev-$2-cross"
    use_rust "$oldest_rust"
    unpack_standard_library "$2"
    build_for "$1" "$3-gcc" "${@:4}"
}

# under_qemu TARGET DEBIAN_ARCHITECTURE GNU_NAME PROCESSOR
under_qemu() {
    need qemu-user
    cross_linux "$1" "$2" "$3" "qemu-$4" -L "/usr/$3"
    export UNDER_TOOL=1 EMULATED=1
    skip mappings:: "qemu ignores a cap on address space and advice on pages"
}

# skip TEST REASON
skipped=()
skip() {
    echo "skipped: $1 ($2)"
    skipped+=(--skip "$1")
}

# rust_tests CARGO_OPTION...: only the benchmarks use plotters, but cargo builds it for tests too.
rust_tests() {
    "$CARGO" test --release --no-fail-fast --config 'profile.release.package.plotters.opt-level=0' "$@" \
        -- "${skipped[@]}"
}

all_rust_tests() {
    local names name programs=()
    names=${RUST_TESTS:-$(ls tests/*/main.rs | cut -d / -f 2 | xargs) unit}
    [ -z "${RUST_TESTS:-}" ] || echo "skipped: the Rust tests other than $RUST_TESTS (as RUST_TESTS asks)"
    for name in $names; do
        [ "$name" = unit ] || programs+=(--test "$name")
    done
    [ ${#programs[@]} -eq 0 ] || attempt rust_tests "${programs[@]}"
    # These compile the library once more, which is much quicker without optimising.
    [[ $names != *unit* ]] || attempt rust_tests --lib --config 'profile.release.package.matchpool.opt-level=0'
}

# Installs as a user would, with nothing said of the linker, and links with each library. Both must catch a panic.
install_and_link() {
    need make pkg-config
    env -u "CARGO_TARGET_$(tr a-z- A-Z_ <<<"$CARGO_BUILD_TARGET")_LINKER" \
        make install CC="$compiler" PREFIX="$prefix" LDCONFIG=true
    export PKG_CONFIG_LIBDIR=$prefix/lib/pkgconfig
    read -ra shared < <(pkg-config --cflags --libs matchpool)
    read -ra static < <(pkg-config --static --cflags --libs matchpool)
    [ -n "$exe" ] || shared+=("-Wl,-rpath,$prefix/lib")
    static+=(-static)

    compile hello-shared tests/install/c/hello.c "${shared[@]}"
    compile hello-static tests/install/c/hello.c "${static[@]}"
    greets "$out/hello-shared"
    greets "$out/hello-static"

    compile panic-shared "$here/panic.c" "${shared[@]}"
    compile panic-static "$here/panic.c" "${static[@]}"
    "${runner[@]}" "$out/panic-shared$exe"
    "${runner[@]}" "$out/panic-static$exe"
}

# compile NAME ARGUMENT...
compile() {
    "$compiler" -std=c99 $WARNINGS -O1 "${@:2}" -lm -o "$out/$1$exe"
}

greets() {
    local said
    said=$("${runner[@]}" "$1$exe")
    [ "${said%$'\r'}" = "matchpool $version: 42" ]
}

# c_tests LINK_OPTION...: the C calls of each handle that has such a test.
c_tests() {
    local source name
    for source in tests/*/interface.c; do
        name=$(cut -d / -f 2 <<<"$source")
        compile "test-$name" "$source" "$@"
        "${runner[@]}" "$out/test-$name$exe"
    done
}

# c_misuse LINK_OPTION...: bad arguments to every function.
c_misuse() {
    awk -f tests/trust/c/functions.awk include/matchpool.h >"$out/functions.inc"
    compile misuse -I"$out" tests/trust/c/{misuse,calls,arguments,scenes/*}.c "$@"
    "${runner[@]}" "$out/misuse"
}

# cmake_from_source OPTION...: a project with add_subdirectory. Its programs work, in its installed bundle too.
cmake_from_source() {
    cmake_project added -DSOURCE="$PWD" -DMATCHPOOL_CARGO_TARGET_DIR="$CARGO_TARGET_DIR" "$@"
}

# cmake_project NAME OPTION...
cmake_project() {
    need cmake
    cmake -S tests/install/cmake -B "$out/$1" -DCMAKE_C_COMPILER="$compiler" "${@:2}"
    cmake --build "$out/$1"
    cmake --install "$out/$1" --prefix "$out/$1/bundle"
    greets "$out/$1/static"
    greets "$out/$1/bundle/bin/shared"
}

# c_examples LINK_OPTION...: each is checked through a script of its name, which starts it with the runner.
c_examples() {
    local source name
    mkdir "$out/examples"
    for source in examples-c/*.c; do
        name=$(basename "$source" .c)
        compile "example-$name" "$source" "$@"
        printf '#!/bin/sh\nexec %s "%s" "$@"\n' "${runner[*]}" "$out/example-$name$exe" >"$out/examples/$name"
        chmod +x "$out/examples/$name"
    done
    SMALL_INPUTS_ONLY=1 sh tests/examples/run.sh "$out/examples"
}

# A failure here does not keep the later steps from running.
failures=0
attempt() {
    set +e
    (set -e; "$@")
    [ $? -eq 0 ] || { echo "FAILED: $1"; failures=$((failures + 1)); }
    set -e
}

test_linux() {
    install_and_link
    attempt c_tests "${shared[@]}"
    attempt c_misuse "${shared[@]}"
    attempt c_examples "${static[@]}"
    all_rust_tests
}
