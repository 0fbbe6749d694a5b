#!/bin/sh
# Links goshim against musl on a machine with glibc, for tests only: the runtime's native parts stay those for glibc.
# It leaves the program in FOLDER, and beside it the folder `libraries` for LD_LIBRARY_PATH.
# Usage: scripts/cross/link-for-musl.sh FOLDER
set -eu
cd "$(dirname "$0")/../.."

out=$1
scripts/build.sh "$out/glibc" -p:SodiumRuntime=linux-musl-x64 -p:NativeDebugSymbols=false --artifacts-path "$out/build"
objects=$out/build/obj/Shim/release_linux-x64/native
# These two are loaded late only in a file that was linked for glibc.
scripts/cross/check-imports.sh "$objects/goshim.o" libm_so_6 librt_so_1

native=$(sed -n 's|^-r:\(.*/native\)/System.Private.CoreLib.dll$|\1|p' "$objects/goshim.ilc.rsp")
set --
for library in System.Native System.IO.Compression.Native System.Net.Security.Native System.Security.Cryptography.Native.OpenSsl \
  Runtime.WorkstationGC eventpipe-disabled Runtime.VxsortDisabled standalonegc-disabled aotminipal stdc++compat z brotlienc brotlidec brotlicommon; do
  [ ! -e "$native/lib$library.a" ] || set -- "$@" "$native/lib$library.a"
done
musl-gcc -Wall -Werror -no-pie -s -o "$out/goshim" "$objects/goshim.o" "$native/libbootstrapper.o" -Wl,--start-group "$@" -Wl,--end-group \
  scripts/cross/musl-glue.c -Wl,--wrap=__libc_start_main,--gc-sections,-z,stack-size=1572864,-z,now,--eh-frame-hdr \
  '-Wl,--export-dynamic-symbol=__*_chk,--export-dynamic-symbol=*context'

mkdir -p "$out/libraries"
ln -sf /usr/lib/x86_64-linux-gnu/libssl.so.3 /usr/lib/x86_64-linux-gnu/libcrypto.so.3 "$out/libraries"
