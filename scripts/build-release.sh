#!/bin/sh
# Builds a release of goshim into a folder, with the update URL and the public keys compiled in.
#
# Usage: scripts/build-release.sh STEP VERSION URL PUBLIC-KEY[,PUBLIC-KEY...] FOLDER [PLATFORM]
#   check    that the version is the one in Directory.Build.props, and that both this release and the last published one trust the private key
#   binary   the program and its licence notices, for this machine or, on Linux, for linux-amd64 or linux-arm64
#   finish   the installers, npm packages, wheels, formula and Scoop manifest for the programs in FOLDER, the JSON Schemas, then the signed checksums
#   all      binary, then finish
# The private key is read from GOSHIM_SIGNING_KEY. Further arguments go to `dotnet publish`.
# GOSHIM_RELEASE_LINKER=system links with the machine's own linker, for a file that only has to run on that machine.
set -eu

[ $# -ge 5 ] || { sed -n '4,10s/^# //p' "$0" >&2; exit 2; }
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
[ -n "$keys" ] || fail 'no public key was given; a workflow takes them from the variable GOSHIM_UPDATE_KEYS'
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
  platform=${name#goshim-}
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
    -p:NativeDebugSymbols=false -p:OldGlibcRuntime=$runtime --artifacts-path "$root/artifacts/cross" "$@"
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
  cp "$work/notices" "$(notices_of "$platform")"
}

# Each platform links other libraries, and their folders are merged, so each has its own name until the end.
notices_of() { echo "$out/notices-$1.txt"; }

join_notices() {
  set -- "$out"/notices-*.txt
  if [ ! -e "$1" ] && [ -s "$notices" ]; then return; fi
  for name in $names; do
    name=${name%.exe}
    part=$(notices_of "${name#goshim-}")
    [ -s "$part" ] || fail "$part is missing; the binary step writes it"
    printf '======== %s ========\n\n' "$name"
    cat "$part"
  done >"$notices.new"
  mv "$notices.new" "$notices"
  rm "$@"
}

# The text of a constant lies in the program as UTF-16.
require_compiled_in() {
  for text in $keys "$url"; do
    LC_ALL=C tr -d '\000' <"$1" | LC_ALL=C grep -aqF "$text" || fail "${1##*/} was built without $text, so it could never update"
  done
}

public_half() {
  printf '%s\n' "${GOSHIM_SIGNING_KEY-}" | openssl pkey -pubout -outform DER 2>/dev/null | tail -c 32 | od -An -v -tx1 | tr -d ' \n'
}

check() {
  echo "$version" | grep -Eqx '[0-9]+\.[0-9]+\.[0-9]+(-[0-9A-Za-z.-]+)?' || fail "$version is not a version such as 1.2.3"
  stated=$(sed -n 's|.*<Version>\(.*\)</Version>.*|\1|p' "$root/Directory.Build.props")
  [ "$stated" = "$version" ] || fail "Directory.Build.props says $stated, so the action at this commit would install that in place of $version"
  signer=$(public_half)
  [ ${#signer} = 64 ] || fail 'the secret GOSHIM_SIGNING_KEY is not set, or is not the whole file that goshim release keygen wrote'
  case " $keys " in *" $signer "*) ;; *) fail "GOSHIM_UPDATE_KEYS lacks $signer, the public half of GOSHIM_SIGNING_KEY" ;; esac

  published=$(mktemp)
  trap 'rm -f "$published"' EXIT
  # GitHub has the latest release in the first of these, and Gitea in the second.
  for latest in latest/download download/latest; do
    status=$(curl --silent --location --retry 3 --output "$published" --write-out '%{http_code}' "$url/$latest/install.sh") || true
    [ "$status" = 404 ] || break
  done
  case $status in
    404) echo 'This is the first release.' ;;
    200) grep -qF "$signer" "$published" || fail "the last release does not trust $signer, so nobody could update to this one" ;;
    *) fail "cannot ask $url which keys the last release trusts (HTTP $status)" ;;
  esac
}

finish() {
  goshim='' hashes='' names=''
  for program in "$out"/goshim-darwin-* "$out"/goshim-linux-* "$out"/goshim-windows-*; do
    case $program in *\* | *.tgz) continue ;; esac
    require_compiled_in "$program"
    chmod +x "$program"
    names="$names ${program##*/}"
    hashes="$hashes ${program##*/}=$({ sha256sum 2>/dev/null || shasum -a 256; } <"$program" | cut -d' ' -f1)"
    if [ -z "$goshim" ] && "$program" --version 2>/dev/null | grep -q '^goshim '; then goshim=$program; fi
  done
  [ -n "$goshim" ] || fail "no program in $out runs on this machine"
  join_notices

  for installer in install.sh install.ps1; do
    sed -e "s|@VERSION@|$version|" -e "s|@URL@|$url|" -e "s|@KEYS@|$keys|" -e "s|@HASHES@|$hashes |" "$root/install/$installer" >"$out/$installer"
  done
  set --
  case $url in https://*/*/*/releases) set -- --repository "${url%/releases}" ;; esac
  "$goshim" release package "$out" --name goshim --version "$version" --file "$notices" \
    --format npm --format wheel --format homebrew --format scoop --download-url "$url/download/v$version/\${file}" "$@" \
    --description 'Runs each Go project with the toolchain that it asks for'
  cp "$root"/schemas/*.schema.json "$out"
  "$goshim" release sign "$out" --version "$version"
  # A release that its own compiled-in keys reject could never be updated to.
  set --
  for key in $keys; do set -- "$@" --public-key "$key"; done
  "$goshim" release verify "$out" "$@"
}

case $step in
  check) check ;;
  binary) build_binary "$@" ;;
  finish) finish ;;
  all)
    build_binary "$@"
    finish
    ;;
  *) fail "the step is check, binary, finish or all, not $step" ;;
esac
