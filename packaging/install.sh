#!/bin/sh
# install.sh install|uninstall LIBRARIES VERSION
#
# The work of `make install` and `make uninstall`, which set PREFIX, LIBDIR, INCLUDEDIR, BINDIR, DESTDIR and LDCONFIG.
# LIBRARIES is the folder that build-libraries.sh filled.
set -eu
here=$(dirname "$0")
libraries=$2
version=$3
. "$here/system.sh"

absolute() {
    case $1 in /*) echo "${1%/}" ;; *) echo "${2%/}/${1%/}" ;; esac
}

# A shell leaves the tilde of PREFIX=~/x alone unless it is bash.
case $PREFIX in "~" | "~/"*) PREFIX=$HOME${PREFIX#"~"} ;; esac
prefix=$(absolute "${PREFIX:-/}" "$PWD")
libdir=$(absolute "$LIBDIR" "$prefix")
includedir=$(absolute "$INCLUDEDIR" "$prefix")
lib=$DESTDIR$libdir
include=$DESTDIR$includedir

# Windows looks for a DLL where it looks for programs, and links through an import library.
shareddir=$libdir import_library= rpath=
case $system in
mingw) shareddir=$(absolute "$BINDIR" "$prefix") import_library=$link ;;
macos) rpath=@rpath/ ;;
esac

for_sed() {
    printf '%s\n' "$1" | sed 's/[\\&|]/\\&/g'
}

# A path as a .pc file wants it: below ${prefix} where it can be, so that pkg-config can relocate it.
for_pkg_config() {
    case $1 in "$prefix"/*) set -- "\${prefix}${1#"$prefix"}" ;; esac
    printf '%s\n' "$1" | sed 's/[ #]/\\&/g'
}

# fill TEMPLATE FOLDER PREFIX LIBDIR INCLUDEDIR
fill() {
    sed -e "s|@PREFIX@|$(for_sed "$3")|g" -e "s|@LIBDIR@|$(for_sed "$4")|g" -e "s|@INCLUDEDIR@|$(for_sed "$5")|g" \
        -e "s|@VERSION@|$version|g" -e "s|@SHARED@|$(for_sed "$shareddir")/$shared|g" \
        -e "s|@SONAME@|$rpath$soname|g" -e "s|@IMPORT_LIBRARY@|$import_library|g" \
        -e "s|@SYSTEM_LIBRARIES@|$system_libraries|g" "$here/$1.in" >"$2/$1"
    chmod 644 "$2/$1"
}

if [ "$1" = install ]; then
    umask 022
    mkdir -p "$include/matchpool" "$lib/pkgconfig" "$lib/cmake/matchpool" "$DESTDIR$shareddir"
    install -m 644 "$here"/../include/matchpool.h* "$include"
    install -m 644 "$here"/../include/matchpool/*.hpp "$include/matchpool"
    install -m 644 "$libraries/libmatchpool.a" "$lib"
    install -m 755 "$libraries/$shared" "$DESTDIR$shareddir"
    if [ -n "$import_library" ]; then
        install -m 644 "$libraries/$import_library" "$lib"
    else
        ln -sf "$shared" "$lib/$soname"
        ln -sf "$soname" "$lib/$link"
    fi
    fill matchpool.pc "$lib/pkgconfig" \
        "$(for_pkg_config "$prefix")" "$(for_pkg_config "$libdir")" "$(for_pkg_config "$includedir")"
    fill matchpool-config.cmake "$lib/cmake/matchpool" "$prefix" "$libdir" "$includedir"
    fill matchpool-config-version.cmake "$lib/cmake/matchpool" "$prefix" "$libdir" "$includedir"
    echo "Installed matchpool $version in $lib and $include"
else
    rm -f "$include/matchpool.h" "$include/matchpool.hpp" "$lib/libmatchpool.a" "$DESTDIR$shareddir/$shared" \
        ${soname:+"$lib/$soname"} "$lib/$link" "$lib/pkgconfig/matchpool.pc" \
        "$lib/cmake/matchpool/matchpool-config.cmake" "$lib/cmake/matchpool/matchpool-config-version.cmake"
    for part in "$here"/../include/matchpool/*.hpp; do
        rm -f "$include/matchpool/${part##*/}"
    done
    rmdir "$include/matchpool" "$lib/cmake/matchpool" 2>/dev/null || true
fi

# Linux finds a library in /usr/local/lib only through its cache.
if [ -z "$DESTDIR" ] && [ "$system" = elf ] && [ "$(uname -s)" = Linux ] && [ "$(id -u)" -eq 0 ]; then
    $LDCONFIG || echo "$LDCONFIG failed: programs may not find $soname" >&2
fi
