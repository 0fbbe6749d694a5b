#!/usr/bin/env bash
# Measures goshim against its peers, and exits with 1 if a target is missed. docs/performance.md has the method.
# Usage: bench/run.sh [launch] [install] [sharing] [memory] [scale] [release]   (default: all of them)
set -euo pipefail
cd "$(dirname "$0")/.."

if [[ -z ${TESTBED_URL-} ]]; then
  [[ -x ../shared/testbed/testbed ]] || { echo 'The benchmark needs the testbed; see docs/development.md.' >&2; exit 1; }
  exec ../shared/testbed/testbed run bench/run.sh "$@"
fi

scripts/need.sh gcc=gcc,libc6-dev curl=curl git=git /usr/bin/time=time
scripts/build.sh artifacts/native
# The URL and the key are never used.
rm -rf artifacts/bench-release
scripts/build-release.sh binary 0.0.0 http://127.0.0.1:1 "$(printf '%064d' 0)" artifacts/bench-release
dotnet build bench --configuration Release --nologo --verbosity quiet --disable-build-servers >&2
dotnet artifacts/bin/Bench/release/GoShim.Bench.dll "$PWD/artifacts/native/goshim" "$PWD"/artifacts/bench-release/goshim-* \
  "$PWD/artifacts/performance.svg" "$@"
