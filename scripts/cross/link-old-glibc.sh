#!/bin/sh
# Stands in for the C compiler when .NET links goshim, and links against glibc 2.17 with $ZIG.
set -eu

target=x86_64
for argument; do
  shift
  case $argument in
    --for=linux-arm64) target=aarch64 ;;
    # zig refuses these, and does without them.
    --for=* | --target=* | -fuse-ld=* | -gz=zlib | -Wl,--discard-all | -Wl,-no-pie | -Wl,--export-dynamic) ;;
    -Wl,--wrap=*) set -- "$@" "-Wl,-wrap,${argument#*=}" ;;
    *) set -- "$@" "$argument" ;;
  esac
done

for function in dladdr dlclose dlerror dlopen dlsym; do
  set -- "$@" "-Wl,-wrap,$function"
done

# Nothing refers to __Module by name, so this linker would drop it.
# A weak reference is left for the loader to bind only if its code is compiled with -fPIC.
exec "$ZIG" cc -target "$target-linux-gnu.2.17" -s "$@" -Wl,-u,__Module -O2 -fPIC "$(dirname "$0")/late-libdl.c"
