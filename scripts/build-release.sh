#!/bin/sh
# Builds a release of goshim into a folder, with the update URL and the public keys compiled in.
#
# Usage: scripts/build-release.sh STEP VERSION URL PUBLIC-KEY[,PUBLIC-KEY...] FOLDER
#   binary   this machine's program (NativeAOT does not cross-compile, so run this on each platform)
#   finish   the installers, npm packages and wheels for the programs in FOLDER, then the signed checksums
#   all      both
# The private key is read from GOSHIM_SIGNING_KEY. Further arguments go to `dotnet publish`.
set -eu

[ $# -ge 5 ] || { sed -n '4,8s/^# //p' "$0" >&2; exit 2; }
step=$1 version=${2#v} url=${3%/} keys=$(echo "$4" | tr , ' ')
mkdir -p "$5"
out=$(cd "$5" && pwd)
shift 5
root=$(cd "$(dirname "$0")/.." && pwd)

fail() {
  echo "build-release: $1" >&2
  exit 1
}

# These go into scripts and C# source as they are.
case $version$url in *[!A-Za-z0-9:/._~+%-]*) fail 'the version or the URL holds a character that would need quoting' ;; esac
[ -n "$keys" ] || fail 'no public key was given'
for key in $keys; do
  echo "$key" | grep -Eqx '[0-9a-f]{64}' || fail 'a public key is not 64 hex digits'
done

build_binary() {
  work=$(mktemp -d)
  trap 'rm -rf "$work"' EXIT
  (
    unset GOSHIM_SIGNING_KEY
    "$root/scripts/build.sh" "$work" -p:Version="$version" -p:UpdateUrl="$url" -p:UpdateKeys="$keys" "$@"
  )
  program=$(ls "$work"/goshim*)
  name=goshim-$("$program" --version | cut -d' ' -f3 | tr -d '\r')
  if [ -e /etc/alpine-release ]; then name=$name-musl; fi
  cp "$program" "$out/$name${program##*/goshim}"
}

finish() {
  goshim='' hashes=''
  for program in "$out"/goshim-darwin-* "$out"/goshim-linux-* "$out"/goshim-windows-*; do
    case $program in *\* | *.tgz) continue ;; esac
    chmod +x "$program"
    hashes="$hashes ${program##*/}=$({ sha256sum 2>/dev/null || shasum -a 256; } <"$program" | cut -d' ' -f1)"
    if [ -z "$goshim" ] && "$program" --version 2>/dev/null | grep -q '^goshim '; then goshim=$program; fi
  done
  [ -n "$goshim" ] || fail "no program in $out runs on this machine"

  for installer in install.sh install.ps1; do
    sed -e "s|@VERSION@|$version|" -e "s|@URL@|$url|" -e "s|@KEYS@|$keys|" -e "s|@HASHES@|$hashes |" "$root/install/$installer" >"$out/$installer"
  done
  "$goshim" release package "$out" --name goshim --version "$version" --description 'Runs each Go project with the toolchain that it asks for'
  "$goshim" release sign "$out" --version "$version"
  # A release that its own compiled-in keys reject could never be updated to.
  set --
  for key in $keys; do set -- "$@" --public-key "$key"; done
  "$goshim" release verify "$out" "$@"
}

case $step in
  binary) build_binary "$@" ;;
  finish) finish ;;
  all)
    build_binary "$@"
    finish
    ;;
  *) fail "the step is binary, finish or all, not $step" ;;
esac
