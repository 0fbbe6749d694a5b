#!/bin/sh
# Runs `dotnet test`, and ends with one line of counts. Arguments go to it, as in:
#   scripts/test.sh --project tests/EndToEnd --filter-class '*.LockTests'
set -eu
cd "$(dirname "$0")/.."

command -v clang >/dev/null || scripts/need.sh gcc=gcc,libc6-dev
scripts/need.sh git=git curl=curl strace=strace openssl=openssl

results=artifacts/test-results
rm -rf "$results"
mkdir -p "$results"
status=0
# The analyzers take longer than the compiler. scripts/lint.sh runs them.
dotnet test --configuration Release -p:RunAnalyzers=false --results-directory "$results" --report-xunit-xml "$@" || status=$?

count() {
  find "$results" -type f -exec grep -oh '<assembly [^>]*>' {} + | grep -oE " ($1)=\"[0-9]+\"" |
    awk -F'"' '{ sum += $2 } END { print sum + 0 }'
}
echo "$(count passed) passed, $(count 'failed|errors') failed, $(count skipped) skipped"
exit "$status"
