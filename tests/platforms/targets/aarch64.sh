under_qemu aarch64-unknown-linux-gnu arm64 aarch64-linux-gnu aarch64
test_linux
attempt cmake_from_source -DCMAKE_SYSTEM_NAME=Linux
attempt bash "$here/probes/count.sh" "$prefix/lib/libmatchpool.so"
