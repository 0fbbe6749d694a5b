#!/usr/bin/env bash
# Builds goshim and shows it at work in a throw-away home. Your own home and shell profile are not touched.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

heading() { printf '\n== %s\n' "$*"; }
show() {
  echo "\$ $*"
  "$@"
}

heading 'Building goshim (a minute or two the first time)'
command -v clang >/dev/null || "$root/scripts/need.sh" gcc=gcc,libc6-dev
"$root/scripts/build.sh" "$root/artifacts/native"

export GOSHIM_HOME=$work/home GOCACHE=$work/cache GOPATH=$work/gopath GOENV=off XDG_CONFIG_HOME=$work/config GOSHIM_SOURCES=origin
export PATH=$GOSHIM_HOME/bin:$PATH
unset GOTOOLCHAIN GOSHIM_TOOLCHAIN GOFLAGS
"$root/artifacts/native/goshim" setup --no-modify-path >/dev/null
cd "$work"

if ! releases=$(GOSHIM_TIMEOUT=5 goshim list --remote 2>/dev/null); then
  heading "$(goshim config get origin) cannot be reached, so Debian's Go packages will stand in for it"
  export GOSHIM_ORIGIN=$work/origin
  "$root/scripts/apt-origin.sh" "$GOSHIM_ORIGIN"
  releases=$(goshim list --remote)
fi
series=$(echo "$releases" | sed -n 's/^go\(1\.[0-9]*\)[0-9.]* *supported.*/\1/p')
[[ $series == *$'\n'* ]] || echo "Only Go $series is on offer, so there is one project, not two."

for version in $series; do
  mkdir "$work/needs-$version"
  cd "$work/needs-$version"
  cp "$root/examples/hello/main.go" .
  printf 'module example.com/hello\n\ngo %s\n' "$version" >go.mod
  heading "A project whose go.mod says \"go $version\": the first call installs the toolchain"
  show go run .
  heading 'The second call is warm, and goshim says nothing'
  TIMEFORMAT='(%Rs)'
  time show go run .
  time show go version
done

heading 'What decided, and what is installed'
show goshim why
show goshim list
heading 'To install it for real: sh install/install.sh --from-source'
