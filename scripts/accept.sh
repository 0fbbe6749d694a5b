#!/bin/sh
# Runs the acceptance suite against a goshim file, on any system that has the .NET SDK.
# Usage: scripts/accept.sh FILE [--through PROGRAM] [--real-origin URL] [--skip CASE=REASON]...
# CC names a C compiler for the file's own platform, if that is not this machine's.
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
dotnet build "$root/acceptance" --configuration Release --nologo --verbosity quiet --disable-build-servers >&2

library=$root/artifacts/planted-library
compiler=${CC:-$(command -v cc || command -v gcc || command -v clang || echo false)}
# shellcheck disable=SC2086 # CC may have arguments.
if $compiler -shared -fPIC -o "$library.so" "$root/acceptance/planted.c" >&2; then set -- "$@" --library "$library.so"; fi
exec dotnet "$root/artifacts/bin/Acceptance/release/GoShim.Acceptance.dll" "$@"
