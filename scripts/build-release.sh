#!/bin/sh
# Builds a release of goshim into a folder, with the update URL and the public keys compiled in.
#
# Usage: scripts/build-release.sh STEP VERSION URL PUBLIC-KEY[,PUBLIC-KEY...] FOLDER [PLATFORM]
#   binary   the program and its licence notices, for this machine or, on Linux, for linux-amd64 or linux-arm64
#   finish   the installers, npm packages, wheels, formula and Scoop manifest for the programs in FOLDER, then the signed checksums
#   all      both
# The private key is read from GOSHIM_SIGNING_KEY. Further arguments go to `dotnet publish`.
# GOSHIM_RELEASE_LINKER=system links with the machine's own linker, for a file that only has to run on that machine.
set -eu

[ $# -ge 5 ] || { sed -n '4,9s/^# //p' "$0" >&2; exit 2; }
step=$1 version=${2#v} url=${3%/} keys=$(echo "$4" | tr , ' ')
mkdir -p "$5"
out=$(cd "$5" && pwd)
shift 5
root=$(cd "$(dirname "$0")/.." && pwd)
notices=$out/THIRD-PARTY-NOTICES.txt

platform=''
case ${1-} in '' | -*) ;; *) platform=$1 && shift ;; esac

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

is_musl() { grep -q ld-musl /bin/sh; }

build() (
  unset GOSHIM_SIGNING_KEY
  "$root/scripts/build.sh" "$work" -p:Version="$version" -p:UpdateUrl="$url" -p:UpdateKeys="$keys" -p:NoticesFile="$work/notices" "$@"
)

build_for_this_machine() {
  [ -z "$platform" ] || fail 'a platform can be given only on Linux with glibc'
  build "$@"
  program=$(ls "$work"/goshim*)
  name=goshim-$("$program" --version | cut -d' ' -f3 | tr -d '\r')
  if is_musl; then name=$name-musl; fi
  cp "$program" "$out/$name${program##*/goshim}"
}

build_for_old_glibc() {
  case ${platform:-$(uname -m)} in
    linux-amd64 | x86_64) platform=linux-amd64 runtime=linux-x64 ;;
    linux-arm64 | aarch64) platform=linux-arm64 runtime=linux-arm64 ;;
    *) fail "the platform is linux-amd64 or linux-arm64, not ${platform:-$(uname -m)}" ;;
  esac
  "$root/scripts/need.sh" readelf=binutils
  ZIG=$("$root/scripts/cross/find-zig.sh")
  export ZIG
  build --runtime $runtime -p:CppCompilerAndLinker="$root/scripts/cross/link-old-glibc.sh" -p:StripSymbols=false \
    -p:NativeDebugSymbols=false -p:OldGlibcRuntime=$runtime --artifacts-path "$root/artifacts/$platform" "$@"
  "$root/scripts/cross/check-glibc.sh" "$work/goshim"
  cp "$work/goshim" "$out/goshim-$platform"
}

build_binary() {
  work=$(mktemp -d)
  trap 'rm -rf "$work"' EXIT
  if [ "$(uname -s)" = Linux ] && ! is_musl && [ "${GOSHIM_RELEASE_LINKER-}" != system ]; then
    build_for_old_glibc "$@"
  else
    build_for_this_machine "$@"
  fi
  cp "$work/notices" "$notices"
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
  [ -s "$notices" ] || fail "$notices is missing; the binary step writes it"

  for installer in install.sh install.ps1; do
    sed -e "s|@VERSION@|$version|" -e "s|@URL@|$url|" -e "s|@KEYS@|$keys|" -e "s|@HASHES@|$hashes |" "$root/install/$installer" >"$out/$installer"
  done
  set --
  case $url in https://*/*/*/releases) set -- --repository "${url%/releases}" ;; esac
  "$goshim" release package "$out" --name goshim --version "$version" --file "$notices" \
    --format npm --format wheel --format homebrew --format scoop --download-url "$url/download/v$version/\${file}" "$@" \
    --description 'Runs each Go project with the toolchain that it asks for'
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
