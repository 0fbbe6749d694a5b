#!/bin/sh
# Publishes the native binary and tests it. Arguments go to the test runner, as in: scripts/test.sh -class '*.LockTests'
set -eu
cd "$(dirname "$0")/.."

command -v clang >/dev/null || scripts/need.sh gcc=gcc,libc6-dev
scripts/need.sh git=git curl=curl strace=strace openssl=openssl
scripts/build.sh artifacts/native

# The main suite needs Linux and GNU's tools. The acceptance suite needs only .NET.
if [ "$(uname -s)" != Linux ] || ! env --default-signal=INT true 2>/dev/null; then
  echo "The main suite needs Linux with GNU's tools, so this runs the acceptance suite."
  exec scripts/accept.sh artifacts/native/goshim*
fi
dotnet build tests --configuration Release --nologo --verbosity quiet --disable-build-servers

results=artifacts/test-results
rm -rf "$results"
mkdir -p "$results"
scratch=$(mktemp -d)
trap 'chmod -R u+w "$scratch"; rm -rf "$scratch"' EXIT
status=0
run() {
  name=$1
  shift
  # A script that starts this one in the background leaves Ctrl-C ignored, which the tests of Ctrl-C would inherit.
  env --default-signal=INT,QUIT TMPDIR="$scratch" dotnet artifacts/bin/Tests/release/GoShim.Tests.dll -noLogo -result-xml "$results/$name.xml" "$@" || status=1
}

run all "$@"
if [ $# = 0 ]; then
  echo 'Again, with fast-launch off'
  export GOSHIM_TEST_FAST_LAUNCH=off
  run ordinary -trait- Runs=Once
fi

count() { cat "$results"/*.xml | grep -o '<assembly [^>]*>' | grep -oE " ($1)=\"[0-9]+\"" | awk -F'"' '{ sum += $2 } END { print sum + 0 }'; }
echo "$(count passed) passed, $(count 'failed|errors') failed, $(count skipped) skipped"
exit "$status"
