need musl-tools
use_rust
triple=x86_64-unknown-linux-musl
build_standard_library $triple std,panic_unwind,test

# Rust expects musl and an unwinder beside its standard library, where rustup would put them.
beside=$rustlib/$triple/lib/self-contained
unpack amd64 libunwind-19-dev '*/libunwind.a'
mkdir -p "$beside"
cp /usr/lib/x86_64-linux-musl/{*crt*.o,libc.a} "$(dirname "$(cc -print-libgcc-file-name)")"/crt{begin,end}{,S}.o \
    "$toolchain/usr/lib/llvm-19/lib/libunwind.a" "$beside"
# Debian built that unwinder for glibc, so it prints its last words through a function that musl lacks.
echo 'int __fprintf_chk(void) { return 0; }' | cc -w -fPIC -c -xc - -o "$out/fprintf.o"
ar r "$beside/libunwind.a" "$out/fprintf.o"

build_for $triple cc
compiler=musl-gcc
test_linux
readelf -l "$out/hello-static" >"$out/segments"
if grep -E 'INTERP|DYNAMIC' "$out/segments"; then exit 1; fi
