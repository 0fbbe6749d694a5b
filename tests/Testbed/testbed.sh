#!/usr/bin/env bash
# Real Go toolchains behind a loopback server that imitates go.dev/dl, a module proxy and a checksum database.
# README.md, beside this file, describes the commands.
set -euo pipefail

usage='usage: tests/Testbed/testbed.sh download [PAGE-URL] | from-debian | serve | lint'
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
checkout=$(cd "$here/../.." && pwd)
folder=$(realpath --canonicalize-missing "${GOSHIM_TESTBED:-$checkout/artifacts/testbed}")

# Tests name these releases. They are the ones that Debian 12 has, so they do not change.
fixed_releases=(go1.19.8 go1.21.13 go1.22.12 go1.23.5)
# The server uses the checksum database code that this release vendors.
vendoring_release=go1.23.5

fail() {
  echo "testbed: $1" >&2
  exit 1
}

# Unpacks every Go of these Debian releases into $work/goroot. The machine's own apt state is not touched.
fetch_from_debian() {
  # shellcheck source=scripts/own-apt.sh
  . "$checkout/scripts/own-apt.sh"
  use_suites "$(dpkg --print-architecture)" bookworm bookworm-backports trixie trixie-backports forky ||
    fail "this machine has no package sources of Debian; use \`$0 download\`"
  own_apt apt-get update

  local packages series revision
  mapfile -t packages < <(own_apt apt-cache pkgnames golang-1. | grep -E '^golang-1\.[0-9]+-go$')
  # Each line is a series and a package revision, such as "1.22 1.22.12-3". One revision is enough for each release.
  own_apt apt-cache madison "${packages[@]}" |
    awk -F ' *[|] *' '{ split($1, name, "-"); split($2, release, "-") } !seen[release[1]]++ { print name[2], $2 }' >"$work/wanted"
  while read -r series revision; do
    echo "unpacking Debian's Go $revision"
    unpack_go "$series" "$work/go" "$revision" </dev/null
    mv "$work/go" "$work/goroot/$(head -n 1 "$work/go/VERSION")"
  done <"$work/wanted"
}

# Reads an index in go.dev's format, and prints "RELEASE FILE SHA-256" for each archive that the tests need: the fixed
# releases, the newest of each later series, and the patch before it in the two newest series.
choose_archives() {
  # shellcheck disable=SC2016 # These variables are jq's.
  jq --raw-output --arg arch "$1" '
    def numbers: ltrimstr("go") | split(".") | map(tonumber);
    $ARGS.positional as $fixed
    | [.[] | select(.stable) | .version as $release
        | .files[] | select(.os == "linux" and .arch == $arch and .kind == "archive")
        | {$release, filename, sha256, numbers: ($release | numbers)}]
    | map(select(.release | IN($fixed[]))) as $named
    | map(select(.numbers[:2] > ($fixed[-1] | numbers[:2])))
    | group_by(.numbers[:2]) | map(sort_by(.numbers))
    | $named + map(.[-1]) + (.[-2:] | map(.[-2] // empty))
    | .[] | "\(.release) \(.filename) \(.sha256)"' --args "${fixed_releases[@]}"
}

# Unpacks toolchains from a download page into $work/goroot, each after a check of its SHA-256.
fetch_from_page() {
  local page=${1%/} arch release file expected actual
  case $(uname -sm) in
    'Linux x86_64') arch=amd64 ;;
    'Linux aarch64') arch=arm64 ;;
    *) fail 'the tests that use the testbed need Linux on amd64 or arm64' ;;
  esac
  "$checkout/scripts/need.sh" curl=curl jq=jq
  command -v jq >/dev/null || fail 'reading the download page needs jq, which is not installed'

  local download=(curl --fail --silent --show-error --location --retry 3)
  "${download[@]}" --output "$work/index.json" "$page/?mode=json&include=all" || fail "cannot download the index of $page"
  choose_archives "$arch" <"$work/index.json" >"$work/wanted" || fail "$page has no index in go.dev's format"
  for release in "${fixed_releases[@]}"; do
    grep -q "^$release " "$work/wanted" || fail "$page does not list $release for linux-$arch"
  done

  while read -r release file expected; do
    echo "downloading $file"
    "${download[@]}" --output "$work/archive" "$page/$file" </dev/null || fail "cannot download $page/$file"
    actual=$(sha256sum <"$work/archive" | cut -d' ' -f1)
    [[ $actual == "$expected" ]] || fail "$file failed its checksum: expected $expected, got $actual"
    mkdir "$work/goroot/$release"
    tar --extract --gzip --no-same-owner --strip-components=1 --file "$work/archive" --directory "$work/goroot/$release"
  done <"$work/wanted"
}

# Runs one of the two functions above. The earlier toolchains are replaced only if it succeeds.
replace_toolchains() {
  work=$(mktemp -d "$folder/fetching.XXXXXX")
  trap 'rm -rf "$work"' EXIT
  mkdir "$work/goroot"
  "$@"
  rm -rf "$folder/goroot" "$folder/built-from"
  mv "$work/goroot" "$folder/goroot"
}

require_toolchains() {
  [[ -d $folder/goroot ]] || fail "there are no toolchains in $folder; run \`$0 download\`"
}

newest_goroot() { printf '%s\n' "$folder"/goroot/go* | sort --version-sort | tail -n 1; }

# Runs the newest Go on a copy of the server's source, in a module that needs no network.
go_on_server_source() {
  local module=$folder/source
  rm -rf "$module"
  mkdir -p "$module"
  cp "$here"/server/*.go "$module"
  cp -R "$folder/goroot/$vendoring_release/src/cmd/vendor/golang.org/x/mod" "$module/xmod"
  printf 'module golang.org/x/mod\ngo 1.22\n' >"$module/xmod/go.mod"
  printf 'module testbed\ngo 1.22\nrequire golang.org/x/mod v0.0.0\nreplace golang.org/x/mod => ./xmod\n' >"$module/go.mod"
  env --unset=GOROOT HOME="$module" GOENV=off GOFLAGS=-buildvcs=false GOWORK=off GOTOOLCHAIN=local GOPROXY=off \
    CGO_ENABLED=0 GOCACHE="$folder/go-cache" "$(newest_goroot)/bin/go" -C "$module" "$@"
}

# Compiles the server and packs the toolchains, unless that was already done from the same source.
build() {
  local source_hash
  source_hash=$(cat "$here"/server/*.go | sha256sum)
  [[ $(cat "$folder/built-from" 2>/dev/null) != "$source_hash" ]] || return 0
  echo 'compiling the server and packing the toolchains'
  go_on_server_source build -o "$folder/server" .
  "$folder/server" pack "$folder"
  echo "$source_hash" >"$folder/built-from"
}

lint() {
  local unformatted
  unformatted=$("$(newest_goroot)/bin/gofmt" -l "$here/server" "$checkout/scripts/go-features")
  [[ -z $unformatted ]] || fail "gofmt would change $unformatted"
  go_on_server_source vet .
  go_on_server_source vet "$checkout"/scripts/go-features/*.go
}

# Two test runs may start at once, so one command at a time works on the folder.
mkdir -p "$folder"
exec 9>"$folder/lock"
flock 9

case ${1-} in
  download)
    replace_toolchains fetch_from_page "${2:-https://go.dev/dl/}"
    build
    ;;
  from-debian)
    replace_toolchains fetch_from_debian
    build
    ;;
  serve)
    require_toolchains
    build >&2
    exec "$folder/server" serve "$folder" 9>&-
    ;;
  lint)
    require_toolchains
    lint
    ;;
  *)
    echo "$usage" >&2
    exit 2
    ;;
esac
