# The processor runs these itself.
need libc6-i386 lib32gcc-s1
cross_linux i686-unknown-linux-gnu i386 i686-linux-gnu
test_linux
