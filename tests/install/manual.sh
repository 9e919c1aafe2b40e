# Every C, C++, Rust and Python block of README.md and docs/ is a whole program, which must compile and exit with 0.
# A `text` block that comes next after one, before any heading, and is introduced by "prints:" is its exact output.
# Go blocks are left to go.manual.sh.

# The block that starts at line 12 of docs/table.md becomes blocks/docs-table-12.c.
mkdir blocks
(cd "$repository" && find README.md docs -name '*.md' -exec awk -v blocks="$OLDPWD/blocks" '
    BEGIN { split("c c cpp cpp rust rs python py", pairs); for (i = 1; i < 8; i += 2) suffix[pairs[i]] = pairs[i + 1] }
    FNR == 1 || (!inside && /^#/) { program = "" }
    /^ *```/ && inside { inside = 0; if (file) close(file); next }
    /^ *```/ {
        inside = 1
        language = $0; sub(/^ *```/, "", language)
        name = FILENAME; sub(/\.md$/, "", name); gsub(/[\/.]/, "-", name)
        if (language in suffix) file = program = blocks "/" name "-" FNR "." suffix[language]
        else if (language == "text" && program && before ~ /prints:$/) file = program ".expected"
        else if (language ~ /^(|text|sh|bash|console|make|cmake|toml|go|json|csv|tsv)$/) file = ""
        else { print FILENAME ":" FNR ": no test knows the language " language; exit 1 }
        next
    }
    inside && file { print >file }
    !inside && NF { before = $0 }
' {} +)

# runs BLOCK COMMAND...
runs() {
    block=$1
    shift
    "$@" >said
    [ ! -f "$block.expected" ] || diff "$block.expected" said
}

export LD_LIBRARY_PATH="$prefix/lib"
flags=$(pkg-config --cflags --libs matchpool)

for block in blocks/*.c; do
    $CC -std=c99 $WARNINGS -pthread "$block" $flags -lm -o program
    runs "$block" ./program
done

for block in blocks/*.cpp; do
    $CXX -std=c++17 $WARNINGS -pthread "$block" $flags -o program
    runs "$block" ./program
done

for block in blocks/*.rs; do
    rustc --edition 2024 -D warnings --extern matchpool="$target/release/libmatchpool.rlib" \
        -L dependency="$target/release/deps" "$block" -o program
    runs "$block" ./program
done

build_copies
python_tools "$repository"
for block in blocks/*.py; do
    runs "$block" "$python_tools/bin/python" "$block"
done
"$python_tools/bin/mypy" --cache-dir "$scratch/mypy" --ignore-missing-imports --check-untyped-defs blocks/*.py
