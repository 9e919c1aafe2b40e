# What the libraries are called on the system that they are for, given $version. That is the system of cargo's target
# if one is named, and otherwise this one.
major=${version%%.*}
case ${CARGO_BUILD_TARGET:-$(uname -s)} in
*-darwin | Darwin)
    system=macos shared=libmatchpool.$version.dylib soname=libmatchpool.$major.dylib link=libmatchpool.dylib
    ;;
*-windows-gnu* | MINGW*)
    system=mingw shared=matchpool.dll soname= link=libmatchpool.dll.a
    ;;
*-msvc | wasm*)
    echo "These scripts do not build for $CARGO_BUILD_TARGET: see docs/platforms.md." >&2
    exit 1
    ;;
*)
    system=elf shared=libmatchpool.so.$version soname=libmatchpool.so.$major link=libmatchpool.so
    ;;
esac
case ${CARGO_BUILD_TARGET:-} in
*-musl*) runtime=musl ;;
*) runtime=$system ;;
esac
system_libraries=$(sed -n "s/^$runtime: //p" "$(dirname "$0")/system-libraries")
