# Helpers for the routes.

# Later builds in this shell are of a copy of the source. They share their dependencies, leave the checkout's own build
# alone, and are not optimised, which would take most of the time of these tests.
build_copies() {
    export CARGO_TARGET_DIR="$target/routes" CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=0 \
        CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16
}

# CARGO=false shows that installing what is built needs no cargo.
make_in_checkout() {
    make -s -C "$checkout" CARGO_TARGET_DIR="$target" CARGO=false LDCONFIG=true "$@"
}

# fails COMMAND...: unlike `!`, this ends a script under `set -e`.
fails() {
    if "$@"; then
        echo "this should have failed: $*"
        exit 1
    fi
}

needs_shared_library() {
    readelf -d "$1" | grep -F "[libmatchpool.so.${version%%.*}]"
}

# greets COMMAND...: it prints what c/hello.c should.
greets() {
    [ "$("$@")" = "matchpool $version: 42" ]
}

# builds_with_cmake FOLDER OPTION...: the project in cmake/ builds, and its programs work, installed too.
builds_with_cmake() {
    folder=$1
    shift
    cmake -S "$here/cmake" -B "$folder" "$@"
    cmake --build "$folder"
    greets "$folder/shared"
    greets "$folder/static"
    needs_shared_library "$folder/shared"
    fails needs_shared_library "$folder/static"
    cmake --install "$folder" --prefix "$folder/bundle"
    [ -e "$folder/bundle/lib/libmatchpool.so.0" ]
    greets "$folder/bundle/bin/shared"
}

c_functions() {
    $CC -E -P "$prefix/include/matchpool.h" | grep -o 'matchpool_[a-z0-9_]*(' | tr -d '(' | sort
}

# wraps_every_function EXCEPTIONS FILE...: the files name each C function but those that match the pattern.
wraps_every_function() {
    c_functions | grep -Evx "$1" >wanted
    shift
    cat "$@" | grep -o 'matchpool_[a-z0-9_]*' | sort -u | comm -13 - wanted >unwrapped
    fails grep . unwrapped
}

# python_tools PACKAGE: makes the environment $python_tools, with it and requirements.txt, unless a route has already.
python_tools=$scratch/python-tools
python_tools() {
    [ ! -d "$python_tools" ] || return 0
    python3 -m venv "$python_tools"
    "$python_tools/bin/pip" install --quiet --no-compile -r "$here/requirements.txt" "$1"
}
