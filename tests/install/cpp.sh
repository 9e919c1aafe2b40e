# The installed C++ header, with exceptions on, in a later standard and under sanitizers; its reach; and its cost.
cflags="$WARNINGS $(pkg-config --cflags matchpool)"

for source in $(grep -l '^int main' "$here"/../cpp/*.cpp | sed 's|.*/||'); do
    $CXX -std=c++20 $cflags -pthread -fsanitize=address,undefined -fno-sanitize-recover=all "$here/../cpp/$source" \
        $(pkg-config --libs matchpool) -o test
    LD_LIBRARY_PATH="$prefix/lib" ./test
done

# InsertOptions and the iterator stand in for these.
wraps_every_function 'matchpool_(insert_with_priority|table_next)' "$prefix"/include/matchpool/*.hpp

$CXX -std=c++17 $cflags -O2 -fno-ipa-icf -S "$here/../cpp/cost.cpp" -o cost.s
instructions() {
    sed -n "/^$1:/,/\.size/p" cost.s | grep -c '^	[a-z]'
}
for call in insert put get next; do
    [ "$(instructions cpp_$call)" -le "$(instructions c_$call)" ]
done
