#!/bin/sh
# Installs a real Go from each source in turn, into a throw-away home, and builds a program with it.
# It uses the real services unless the usual settings name others.
# Usage: scripts/check-sources.sh GOSHIM-FILE SOURCE...    where a source is origin, goproxy or microsoft
set -eu

[ $# -ge 2 ] || { echo 'usage: scripts/check-sources.sh GOSHIM-FILE SOURCE...' >&2; exit 2; }
root=$(cd "$(dirname "$0")/.." && pwd)
goshim=$(cd "$(dirname "$1")" && pwd)/$(basename "$1")
shift
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp "$root/examples/hello/main.go" "$work"
cd "$work"

for source; do
  echo "== $source"
  export GOSHIM_HOME="$work/$source" GOMODCACHE="$work/modules"
  if [ "$source" = microsoft ]; then
    request=microsoft-$(GOSHIM_SOURCES=origin "$goshim" list --remote | sed -n 's/^go\(1\.[0-9]*\)[0-9.]* *supported.*/\1/p' | tail -n 1)
  else
    export GOSHIM_SOURCES="$source"
    request=stable
  fi
  "$goshim" install "$request"
  "$goshim" verify
  "$goshim" run "$request" -- go run main.go
done
