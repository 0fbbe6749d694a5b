#!/bin/sh
# Installs goshim for the current user, into $GOSHIM_HOME (default ~/.goshim). It needs no root.
# Everything is inside one pair of braces, so a download that is cut short is a syntax error and runs nothing.
{
  set -eu

  # The copy that is published with a release has these filled in.
  own_version='@VERSION@'
  own_url='@URL@'
  own_keys='@KEYS@'
  own_hashes='@HASHES@'
  case $own_version in @*) own_version='' own_url='' own_keys='' own_hashes='' ;; esac

  usage='usage: install.sh [--version X.Y.Z | --from-source] [--no-modify-path]'

  has() { command -v "$1" >/dev/null 2>&1; }

  fail() {
    printf 'goshim: %s\n  hint: %s\n' "$1" "$2" >&2
    exit "${3:-1}"
  }

  program_name() {
    case $(uname -s) in
      Linux) os=linux ;;
      Darwin) os=darwin ;;
      MINGW* | MSYS*) os=windows ;;
      *) fail "there is no goshim for $(uname -s)" 'on Windows, run install.ps1' ;;
    esac
    case $(uname -m) in
      x86_64 | amd64) arch=amd64 ;;
      aarch64 | arm64) arch=arm64 ;;
      *) arch=$(uname -m) ;;
    esac
    if [ $os = darwin ] && [ "$(sysctl -n sysctl.proc_translated 2>/dev/null)" = 1 ]; then arch=arm64; fi
    # Git Bash is itself built for x86_64, and names the real processor with the system.
    case $(uname -s) in *-ARM64) arch=arm64 ;; esac
    # A system is musl's if its shell is.
    if grep -q ld-musl /bin/sh; then arch=$arch-musl; fi
    echo "goshim-$os-$arch$exe"
  }

  # Names the cause if the file cannot start here.
  require_start() {
    ended=0
    said=$("$goshim" --version 2>&1 </dev/null) || ended=$?
    [ $ended != 0 ] || return 0
    said=$(echo "$said" | sed -n '1s/^.*goshim[^:]*: //; 1p')
    build_it='build it from a checkout, with --from-source'
    case $ended:$said in
      *GLIBC_*) fail "goshim cannot start: this system's glibc is too old ($said)" "$build_it" ;;
      *'shared librar'* | *'Error relocating'*) fail "goshim cannot start: a library is missing or too old ($said)" "install that library, or $build_it" ;;
      *'ermission denied'* | *'not permitted'*) fail "goshim cannot start: no program may run from $home, which is probably mounted noexec" 'set GOSHIM_HOME to a folder on another disk' ;;
      127:*) fail 'goshim cannot start: the loader that it names is missing, as on NixOS or with another C library' "install nix-ld or glibc, or $build_it" ;;
      126:* | *'yntax error'*) fail "goshim cannot start: it is built for another processor or system than this $(uname -sm)" "$build_it" ;;
      *) fail "goshim cannot start: it ends with status $ended${said:+ ($said)}" "$build_it" ;;
    esac
  }

  # try_fetch RELEASE-PATH NAME
  try_fetch() {
    case $url in
      /* | file://*) cat "${url#file://}/$1/$2" ;;
      *)
        if has curl; then
          curl --fail --silent --show-error --location --retry 3 "$url/$1/$2"
        elif has wget; then
          wget -q -O - "$url/$1/$2"
        else
          fail 'downloading needs curl or wget' 'install one of them'
        fi
        ;;
    esac >"$work/$2" </dev/null
  }

  fetch() { try_fetch "$1" "$2" || fail "cannot download $1/$2" 'check the version, your network and GOSHIM_UPDATE_URL'; }

  # Prints the folder of the latest release. Gitea and Forgejo name it differently from GitHub.
  latest_release() {
    if ! (try_fetch latest/download checksums.txt) 2>/dev/null && (try_fetch download/latest checksums.txt) 2>/dev/null; then
      echo download/latest
    else
      echo latest/download
    fi
  }

  unhex() {
    for pair in $(echo "$1" | sed 's/../& /g'); do
      # shellcheck disable=SC2059 # The format is the byte.
      printf "\\$(printf %o "0x$pair")"
    done
  }

  # Prints a program that can check Ed25519. OpenSSL's command can only from 3.0 on.
  checker() {
    for program in openssl openssl3 /opt/homebrew/opt/openssl@3/bin/openssl /usr/local/opt/openssl@3/bin/openssl; do
      if "$program" pkeyutl -help 2>&1 | grep -q rawin; then echo "$program" && return; fi
    done
    has node && echo node
  }

  can_check_signatures() { [ -n "$keys" ] && checker=$(checker); }

  # Arguments: the files with the key, the text and the signature.
  verifies() {
    if [ "$checker" = node ]; then
      node -e 'const [key, text, signature] = process.argv.slice(1).map(file => require("fs").readFileSync(file))
        process.exit(require("crypto").verify(null, text, { key, format: "der", type: "spki" }, signature) ? 0 : 1)' "$@"
    else
      "$checker" pkeyutl -verify -pubin -keyform DER -inkey "$1" -rawin -in "$2" -sigfile "$3"
    fi >/dev/null 2>&1 </dev/null
  }

  is_signed() {
    for key in $keys; do
      unhex "302a300506032b6570032100$key" >"$work/key.der"
      # shellcheck disable=SC2013 # Each line is one word.
      for signature in $(grep -Eo '^[0-9a-fA-F]{128}' "$work/checksums.txt.sig"); do
        unhex "$signature" >"$work/signature"
        if verifies "$work/key.der" "$work/checksums.txt" "$work/signature"; then return 0; fi
      done
    done
    return 1
  }

  # Leaves a verified program at $goshim. An empty version is the latest.
  download() {
    name=$(program_name)
    release=download/v$1
    [ -n "$1" ] || release=$(latest_release)
    expected=$(echo "$own_hashes" | sed -n "s/.* $name=\([0-9a-f]*\) .*/\1/p")
    if can_check_signatures; then
      fetch "$release" checksums.txt
      fetch "$release" checksums.txt.sig
      is_signed || fail 'the signature of checksums.txt matches no trusted key' 'do not use this release; tell whoever published it'
      [ -z "$1" ] || [ "$(head -n 1 "$work/checksums.txt")" = "# release: v$1" ] || fail "that release is not signed as v$1" 'tell whoever runs that server'
      signed=$(sed -n "s/  $name\$//p" "$work/checksums.txt")
      [ "${expected:=$signed}" = "$signed" ] || fail "this installer and the signed checksums disagree about $name" 'download the installer again'
    elif [ -z "$own_version" ]; then
      fail 'this copy of the installer carries no hashes, and cannot check a signature' "use the one published with a release, or set GOSHIM_UPDATE_KEYS and install OpenSSL 3 or Node.js"
    fi
    [ -n "$expected" ] || fail "the release has no $name" 'build it from a checkout, with --from-source'

    fetch "$release" "$name"
    actual=$({ sha256sum 2>/dev/null || shasum -a 256; } <"$work/$name")
    [ "${actual%% *}" = "$expected" ] || fail "$name failed its checksum: expected $expected, got ${actual%% *}" 'try again; if it happens again, something is changing the file'
    chmod 755 "$work/$name"
    mv "$work/$name" "$goshim"
    require_start
  }

  version='' from_source='' path_option=''
  while [ $# -gt 0 ]; do
    case $1 in
      --from-source) from_source=yes ;;
      --no-modify-path) path_option=$1 ;;
      --version=?*) version=${1#*=} ;;
      --version)
        [ $# -gt 1 ] || fail '--version needs a value' "$usage" 2
        version=$2
        shift
        ;;
      --help | -h)
        echo "$usage"
        exit
        ;;
      *) fail "there is no option $1" "$usage" 2 ;;
    esac
    shift
  done
  version=${version#v}
  [ -z "$version" ] || [ -z "$from_source" ] || fail '--version and --from-source do not go together' "$usage" 2

  url=${GOSHIM_UPDATE_URL:-$own_url}
  url=${url%/}
  keys=$(echo "${GOSHIM_UPDATE_KEYS:-$own_keys}" | tr , ' ')
  [ -n "$from_source$url" ] || fail 'this copy of the installer is from the source tree, and knows of no release' 'give --from-source, or set GOSHIM_UPDATE_URL and GOSHIM_UPDATE_KEYS'

  # Inside the home, because /tmp may not allow programs to run.
  home=${GOSHIM_HOME:-$HOME/.goshim}
  work=$(mkdir -p "$home" && mktemp -d "$home/.install.XXXXXX") || fail "cannot write to $home" 'set GOSHIM_HOME to a folder of yours'
  trap 'rm -rf "$work"; rmdir "$home" 2>/dev/null || true' EXIT
  trap 'exit 130' INT TERM HUP
  case ${OS-} in Windows_NT) exe=.exe ;; *) exe='' ;; esac
  goshim=$work/goshim$exe

  if [ -n "$from_source" ]; then
    checkout=$(dirname "$0")/..
    [ -f "$checkout/GoShim.sln" ] || checkout=.
    [ -f "$checkout/GoShim.sln" ] || fail '--from-source needs a checkout of goshim' 'clone the repository, and run install/install.sh in it'
    echo 'goshim: building from source, which takes a minute or two' >&2
    sh "$checkout/scripts/build.sh" "$work"
  else
    download "${own_version:-$version}"
    # The hashes here are of one release. goshim itself can verify any other.
    if [ -n "$own_version" ] && [ "${version:-$own_version}" != "$own_version" ]; then
      GOSHIM_UPDATE_URL=$url "$goshim" selfupdate --version "$version" >/dev/null
    fi
  fi
  "$goshim" setup ${path_option:+"$path_option"}
  # selfupdate needs these two, and the variables may be gone by then. A policy that has either keeps its own.
  save() { [ -z "$2" ] || (unset GOSHIM_UPDATE_URL GOSHIM_UPDATE_KEYS && "$goshim" config set "$1" "$2") || true; }
  save update-url "${GOSHIM_UPDATE_URL-}"
  save update-keys "$(echo "${GOSHIM_UPDATE_KEYS-}" | tr -s ' ' ,)"
}
