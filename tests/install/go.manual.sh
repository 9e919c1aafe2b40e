#!/bin/sh
# go.manual.sh PAGE
#
# Each Go block of a page of the manual is a whole program, which must be formatted and pass vet in the module of the
# present folder. One that is followed by "prints:" and a text block is run too, and must print just that.
set -eu
blocks=$(mktemp -d)
trap 'rm -rf "$blocks"' EXIT
awk -v blocks="$blocks" '
    /^```/ && inside { inside = 0; file = ""; next }
    /^```/ { inside = 1 }
    /^```go$/ { file = program = blocks "/line" FNR ".go"; next }
    /^```text$/ && before ~ /prints:$/ { file = program ".expected"; next }
    file { print >file }
    !inside && NF { before = $0 }
' "$1"

for program in "$blocks"/*.go; do
    gofmt "$program" | diff "$program" -
    go vet -race "$program"
    if [ -f "$program.expected" ]; then
        go run -race "$program" >"$blocks/said"
        diff "$program.expected" "$blocks/said"
    fi
done
