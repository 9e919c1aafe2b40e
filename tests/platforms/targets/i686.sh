# The processor runs these itself, through the cross compiler's loader.
libraries=/usr/i686-linux-gnu/lib
cross_linux i686-unknown-linux-gnu i386 i686-linux-gnu "$libraries/ld-linux.so.2" --library-path "$libraries"
test_linux
