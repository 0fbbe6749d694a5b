#!/bin/sh
# Compiles and links goshim for osx-arm64 on Linux, to check its imports. The file cannot be run, and is never released.
# `dotnet publish` cannot do this, so it calls the compiler itself, without the optimizer, which only removes imports.
# It needs an earlier scripts/build.sh, whose options it takes, and a restore of Packs.csproj.
set -eu
cd "$(dirname "$0")/../.."

out=artifacts/darwin-arm64
property() { dotnet msbuild scripts/cross/Packs.csproj -getProperty:"$1"; }
packages=$(property NuGetPackageRoot)
version=$(property BundledNETCoreAppPackageVersion)
runtime=$packages/microsoft.netcore.app.runtime.nativeaot.osx-arm64/$version/runtimes/osx-arm64

dotnet build src/Shim --configuration Release --runtime osx-arm64 -p:PublishAot=false -p:RunAnalyzers=false --artifacts-path artifacts/cross \
  --nologo --verbosity quiet -nodeReuse:false
mkdir -p $out
built=artifacts/cross/bin/Shim/release_osx-arm64
{
  printf '%s\n' $built/goshim.dll -o:$out/goshim.o --targetos:osx --targetarch:arm64
  for library in "$built"/*.dll "$runtime"/lib/*/*.dll "$runtime"/native/*.dll; do echo "-r:$library"; done
  grep -E '^--(initassembly|generateunmanagedentrypoints:System|feature|runtimeknob|singlewarn|nowarn|scanreflection)' artifacts/obj/Shim/release_linux-x64/native/goshim.ilc.rsp
  # What the SDK binds on macOS, and then what the project does.
  printf -- '--directpinvoke:%s\n' System.Native System.IO.Compression.Native System.Net.Security.Native System.Security.Cryptography.Native.Apple
  dotnet msbuild src/Shim -p:RuntimeIdentifier=osx-arm64 -getItem:DirectPInvoke | sed -n 's/.*"Identity": "\(.*\)".*/--directpinvoke:\1/p'
} >$out/ilc.rsp
"$packages/runtime.linux-x64.microsoft.dotnet.ilcompiler/$version/tools/ilc" @$out/ilc.rsp --warnaserror

NM=llvm-nm-19 scripts/cross/check-imports.sh $out/goshim.o

native=$runtime/native
set -- "$native/libbootstrapper.o"
for library in Runtime.WorkstationGC eventpipe-disabled standalonegc-disabled aotminipal stdc++compat z brotlicommon brotlidec brotlienc \
  System.Native System.IO.Compression.Native System.Net.Security.Native System.Security.Cryptography.Native.Apple; do
  [ ! -e "$native/lib$library.a" ] || set -- "$@" "$native/lib$library.a"
done
# This file lists what libSystem has on macOS 12. A current zig has the list only for the newest macOS.
stubs=$PWD/artifacts/macos-stubs
system=$stubs/lib/zig/libc/darwin/libSystem.12.tbd
[ -e "$system" ] || micromamba create --yes --quiet --no-deps --prefix "$stubs" --override-channels --channel conda-forge zig=0.9.1
ld64.lld-19 -arch arm64 -platform_version macos 12.0 12.0 -dead_strip -undefined dynamic_lookup -o $out/goshim $out/goshim.o "$@" "$system"

# There are no stubs of Apple's frameworks here. So what libSystem lacks must be what Microsoft's own libraries import.
llvm-nm-19 -m -u $out/goshim | sed -n 's/.* \([^ ]*\) (dynamically looked up)$/\1/p' | sort -u >$out/unbound.txt
llvm-nm-19 -u -j "$@" 2>/dev/null | sort -u >$out/microsofts.txt
unaccounted=$(comm -23 $out/unbound.txt $out/microsofts.txt)
[ -z "$unaccounted" ] || { printf 'Nothing on macOS accounts for these imports:\n%s\n' "$unaccounted" >&2; exit 1; }
echo "linked $out/goshim: $(llvm-nm-19 -m -u $out/goshim | grep -c 'from libSystem') imports from libSystem, $(wc -l <$out/unbound.txt) of Microsoft's libraries"
