# find_package, where the library was installed and after a move.
builds_with_cmake in-place -DCMAKE_PREFIX_PATH="$prefix" -DWANTED="${version%.*}"

make_in_checkout install PREFIX="$PWD/before" LIBDIR="lib/$($CC -print-multiarch)"
mv before "moved here"
builds_with_cmake moved -DCMAKE_PREFIX_PATH="$PWD/moved here"
grep -F "moved here" moved/CMakeCache.txt | grep matchpool_DIR

cmake -S "$here/cmake" -B in-place -DWANTED=0.1
cmake -S "$here/cmake" -B in-place -DWANTED="0...$version"
fails cmake -S "$here/cmake" -B in-place -DWANTED="0...<$version"
fails cmake -S "$here/cmake" -B in-place -DWANTED="${version%%.*}.999"
