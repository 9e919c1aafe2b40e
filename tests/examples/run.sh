#!/bin/sh
# Runs every C example in the folder $1 and checks what it does. For an example NAME:
#   NAME.expected  is its output when run without arguments;
#   NAME.sh        is a script that gets the example's path, and may use the helpers in common.sh.
# An example with neither fails. RUN_WITH names a command to run each under, such as valgrind, and LEAVE_OUT examples
# not to run.
set -u
here=$(dirname "$0")
passed=0
failed=0

check() {
    [ -f "$here/$1.expected" ] || [ -f "$here/$1.sh" ] || { echo "no check for $1"; return 1; }
    if [ -f "$here/$1.expected" ]; then
        output=$(${RUN_WITH:-} "$2") || return 1
        printf '%s\n' "$output" | diff -u "$here/$1.expected" - || return 1
    fi
    [ ! -f "$here/$1.sh" ] || sh -eu "$here/$1.sh" "$2"
}

for source in "$here"/../../examples-c/*.c; do
    name=$(basename "$source" .c)
    case " ${LEAVE_OUT:-} " in *" $name "*) echo "skipped: example $name" && continue ;; esac
    if check "$name" "$1/$name"; then
        passed=$((passed + 1))
    else
        echo "FAILED: example $name"
        failed=$((failed + 1))
    fi
done
echo "examples: $passed passed, $failed failed"
[ "$failed" -eq 0 ]
