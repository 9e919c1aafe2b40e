# What `make install` puts where, and that `make uninstall` takes that and nothing else away.
listing() {
    (cd "$1" && find . ! -type d | LC_ALL=C sort)
}

lib=./usr/lib/multiarch
(umask 077 && make_in_checkout install DESTDIR="$PWD/stage" PREFIX=/usr LIBDIR=/usr/lib/multiarch)
listing stage >found
diff - found <<END
./usr/include/matchpool.h
./usr/include/matchpool.hpp
$(listing "$repository/include/matchpool" | sed 's|^\.|./usr/include/matchpool|')
$lib/cmake/matchpool/matchpool-config-version.cmake
$lib/cmake/matchpool/matchpool-config.cmake
$lib/libmatchpool.a
$lib/libmatchpool.so
$lib/libmatchpool.so.0
$lib/libmatchpool.so.$version
$lib/pkgconfig/matchpool.pc
END
[ -z "$(find stage/usr ! -perm -044)" ]
[ "$(readlink stage/$lib/libmatchpool.so.0)" = "libmatchpool.so.$version" ]
readelf -d stage/$lib/libmatchpool.so | grep -F 'soname: [libmatchpool.so.0]'
[ "$(PKG_CONFIG_PATH=stage/$lib/pkgconfig pkg-config --variable=libdir matchpool)" = /usr/lib/multiarch ]
fails grep -r "$PWD" stage

touch stage/$lib/libother.so
make_in_checkout install DESTDIR="$PWD/stage" PREFIX=/usr LIBDIR=/usr/lib/multiarch
make_in_checkout uninstall DESTDIR="$PWD/stage" PREFIX=/usr LIBDIR=lib/multiarch
[ "$(listing stage)" = $lib/libother.so ]

# From a fresh clone, and without the solver.
build_copies
make -C "$repository" install LP=0 PREFIX="$PWD/small" LDCONFIG=true
$CC -Ismall/include "$here/c/hello.c" small/lib/libmatchpool.a -lpthread -ldl -lm -o hello
./hello solver | grep "not supported"
