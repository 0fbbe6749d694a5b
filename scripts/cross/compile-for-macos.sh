#!/bin/sh
# Compiles goshim to an osx-arm64 object file on Linux. `dotnet publish` cannot, so this calls the compiler itself.
# It needs an earlier scripts/build.sh, whose options it takes, and a restore of Packs.csproj.
set -eu
cd "$(dirname "$0")/../.."

out=artifacts/darwin-arm64
property() { dotnet msbuild scripts/cross/Packs.csproj -getProperty:"$1"; }
packages=$(property NuGetPackageRoot)
version=$(property BundledNETCoreAppPackageVersion)
runtime=$packages/microsoft.netcore.app.runtime.nativeaot.osx-arm64/$version/runtimes/osx-arm64

dotnet build src/Shim --configuration Release --runtime osx-arm64 -p:PublishAot=false --artifacts-path $out \
  --nologo --verbosity quiet --disable-build-servers
built=$out/bin/Shim/release_osx-arm64
{
  printf '%s\n' $built/goshim.dll -o:$out/goshim.o --targetos:osx --targetarch:arm64 --Os
  for library in "$built"/*.dll "$runtime"/lib/*/*.dll "$runtime"/native/*.dll; do echo "-r:$library"; done
  grep -E '^--(initassembly|feature|runtimeknob|singlewarn|nowarn|scanreflection)' artifacts/obj/Shim/release_linux-x64/native/goshim.ilc.rsp
} >$out/ilc.rsp
"$packages/runtime.linux-x64.microsoft.dotnet.ilcompiler/$version/tools/ilc" @$out/ilc.rsp --warnaserror

# The first bytes of a 64-bit Mach-O file for arm64.
[ "$(od -An -tx1 -N8 $out/goshim.o | tr -d ' ')" = cffaedfe0c000001 ]
echo "compiled $out/goshim.o"
