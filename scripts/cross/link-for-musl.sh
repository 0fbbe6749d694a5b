#!/bin/sh
# Links goshim against musl on a machine with glibc, for tests only: the runtime's native parts stay those for glibc.
# It leaves the program in FOLDER, and beside it the folder `libraries` for LD_LIBRARY_PATH.
# It needs an earlier scripts/build.sh, whose object file it takes.
# Usage: scripts/cross/link-for-musl.sh FOLDER
set -eu
cd "$(dirname "$0")/../.."

out=$1
objects=artifacts/obj/Shim/release_linux-x64/native
mkdir -p "$out"
# These two are loaded late only in a file that was linked for glibc.
scripts/cross/check-imports.sh "$objects/goshim.o" libm_so_6 librt_so_1

# The object holds glibc's libsodium as a resource. musl's is written over it, which saves compiling goshim again.
sodium=$(dotnet msbuild src/Shim -getProperty:Pkglibsodium)/runtimes
python3 - "$objects/goshim.o" "$objects/../libsodium.gz" "$sodium"/linux-musl-x64/native/libsodium.so \
  >"$out/goshim.o" <<'PYTHON'
import gzip, pathlib, sys
program, for_glibc, for_musl = (pathlib.Path(name).read_bytes() for name in sys.argv[1:])
for_musl = gzip.compress(for_musl, compresslevel=9)
if program.count(for_glibc) != 1 or len(for_musl) > len(for_glibc):
    sys.exit("link-for-musl: musl's libsodium cannot take the place of glibc's")
sys.stdout.buffer.write(program.replace(for_glibc, for_musl.ljust(len(for_glibc), b"\0")))
PYTHON

native=$(sed -n 's|^-r:\(.*/native\)/System.Private.CoreLib.dll$|\1|p' "$objects/goshim.ilc.rsp")
set --
for library in System.Native System.IO.Compression.Native System.Net.Security.Native System.Security.Cryptography.Native.OpenSsl \
  Runtime.WorkstationGC eventpipe-disabled Runtime.VxsortDisabled standalonegc-disabled aotminipal stdc++compat z brotlienc brotlidec brotlicommon; do
  [ ! -e "$native/lib$library.a" ] || set -- "$@" "$native/lib$library.a"
done
musl-gcc -Wall -Werror -no-pie -s -o "$out/goshim" "$out/goshim.o" "$native/libbootstrapper.o" -Wl,--start-group "$@" -Wl,--end-group \
  scripts/cross/musl-glue.c -Wl,--wrap=__libc_start_main,--wrap=RhInitialize,--gc-sections,-z,stack-size=1572864,-z,now,--eh-frame-hdr \
  '-Wl,--export-dynamic-symbol=__*_chk,--export-dynamic-symbol=*context'

mkdir -p "$out/libraries"
ln -sf /usr/lib/x86_64-linux-gnu/libssl.so.3 /usr/lib/x86_64-linux-gnu/libcrypto.so.3 "$out/libraries"
