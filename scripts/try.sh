#!/usr/bin/env bash
# Builds goshim and shows it at work in a throw-away home: installing it, building with it, pinning, and updating it.
# Your own home and shell profile are not touched.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'wait; rm -rf "$work"' EXIT

heading() { printf '\n== %s\n' "$*"; }
show() {
  echo "\$ $*"
  "$@"
}

heading 'Building goshim (a minute or two the first time)'
command -v clang >/dev/null || "$root/scripts/need.sh" gcc=gcc,libc6-dev
"$root/scripts/need.sh" openssl=openssl
"$root/scripts/build.sh" "$root/artifacts/native"
# The update at the end needs a later version. It is built meanwhile, and without the optimizer, which halves the time.
next=$("$root/artifacts/native/goshim" --version | awk -F'[ .-]' '{ print $2 "." $3 "." $4 + 1 }')
"$root/scripts/build.sh" "$root/artifacts/next/native" --artifacts-path "$root/artifacts/next" \
  -p:Version="$next" -p:Optimize=false -p:FastLaunch=false -p:NativeDebugSymbols=false &
building=$!

export GOSHIM_HOME=$work/home GOCACHE=$work/cache GOPATH=$work/gopath GOENV=off XDG_CONFIG_HOME=$work/config GOSHIM_SOURCES=origin
export PATH=$GOSHIM_HOME/bin:$PATH:$GOPATH/bin
unset GOTOOLCHAIN GOSHIM_TOOLCHAIN GOFLAGS GOBIN GOSHIM_UPDATE_URL GOSHIM_UPDATE_KEYS
cd "$work"

heading 'Installing it from a release in a folder, signed with a new key'
install=$("$root/scripts/add-release.sh" "$root/artifacts/native/goshim" releases signing.key)
echo "\$ $install --no-modify-path"
sh -c "$install --no-modify-path"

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
  show go build
  show ./hello
  heading 'The second call is warm, and goshim says nothing'
  TIMEFORMAT='(%Rs)'
  time show go version
done

heading 'A pin gives that project another Go, and a lock file records its release and its hash'
show goshim pin "${series%%$'\n'*}"
show goshim lock
show head -n 9 go-toolchain.lock
show go version
show goshim why
show goshim list

heading "Publishing goshim $next in that folder"
wait "$building"
cd "$work"
"$root/scripts/add-release.sh" "$root/artifacts/next/native/goshim" releases signing.key &>/dev/null

heading 'If someone alters the file, selfupdate refuses it'
published=$(echo releases/latest/download/goshim-*)
cp "$published" intact
echo 'one more line' >>"$published"
if show goshim selfupdate; then
  echo 'try.sh: the altered file was accepted' >&2
  exit 1
fi
cp intact "$published"

heading 'The file that was signed is installed, and a rollback undoes that'
show goshim selfupdate
show goshim --version
show goshim selfupdate --rollback
show goshim --version
heading 'To install it for real: sh install/install.sh --from-source'
