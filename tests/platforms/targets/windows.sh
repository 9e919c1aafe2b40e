need gcc-mingw-w64-x86-64-win32 wine wine64
use_rust
triple=x86_64-pc-windows-gnu
build_standard_library $triple std,panic_unwind,test
for name in rsbegin rsend; do
    [ -f "$rustlib/$triple/lib/$name.o" ] || RUSTC_BOOTSTRAP=1 "$RUSTC" --target $triple --emit=obj \
        -o "$rustlib/$triple/lib/$name.o" "$rustlib/src/rust/library/rtstartup/$name.rs"
done
build_for $triple x86_64-w64-mingw32-gcc wine
exe=.exe

export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml,winedbg.exe="
mkdir -p "$WINEPREFIX"
wineserver -p60
trap 'wineserver -k' EXIT
wine cmd /c exit
generator=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
[ -f "$generator" ] || $compiler -shared "$here/windows/process_prng.c" -ladvapi32 -o "$generator"

export WINEPATH=$prefix/bin
install_and_link
attempt c_tests "${shared[@]}"
echo "skipped: tests/trust/c (it uses POSIX's calls for memory and limits)"
attempt c_examples "$here/windows/line_feeds.c" "${shared[@]}"

# From here on, a program finds the DLL only in its own bundle.
unset WINEPATH
attempt cmake_project found -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_PREFIX_PATH="$prefix"
attempt cmake_from_source -DCMAKE_SYSTEM_NAME=Windows -DMATCHPOOL_CARGO_TARGET=
make uninstall PREFIX="$prefix"
[ -z "$(find "$prefix" ! -type d)" ]

echo "skipped: mappings::, layout:: and the processor time of a waiting thread (they use the calls of Linux or POSIX)"
all_rust_tests
