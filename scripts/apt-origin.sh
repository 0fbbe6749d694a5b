#!/bin/sh
# Makes a folder origin out of the Go packages that Debian offers, for a machine that cannot reach go.dev.
# It needs no root and installs nothing. The archives are the distribution's builds, so their hashes are not go.dev's.
# Usage: scripts/apt-origin.sh FOLDER
set -eu

mkdir -p "${1:?usage: scripts/apt-origin.sh FOLDER}"
origin=$(cd "$1" && pwd)
command -v apt-get >/dev/null || { echo 'There is no apt here to take Go from.' >&2; exit 1; }
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# shellcheck source=scripts/own-apt.sh
. "$(dirname "$0")/own-apt.sh"
cd "$work"

# Debian's later releases have the Go of today, which needs nothing else of them. Elsewhere the machine's own must do.
if ! use_suites "$(dpkg --print-architecture)" trixie forky || ! own_apt apt-get update >&2; then
  rm -f sources.list
  own_apt apt-get update >&2
fi
# A version with a ~ before its revision is a release candidate.
all=$(own_apt apt-cache pkgnames golang-1. | grep -E '^golang-1\.[0-9]+-go$' | while read -r package; do
  own_apt apt-cache show --no-all-versions "$package" | sed -n 's/^Version: \(1\.[0-9]*\)[0-9.]*-.*/\1/p'
done | sort -t. -k2,2nr | head -n 2)
[ -n "$all" ] || { echo 'apt offers no Go.' >&2; exit 1; }

entries=
for series in $all; do
  unpack_go "$series" go
  name=$(head -n 1 go/VERSION)
  arch=$(basename go/pkg/tool/linux_* | cut -d_ -f2)
  file=$name.linux-$arch.tar.gz
  tar --create --hard-dereference go | gzip -1 >"$origin/$file"
  rm -rf go
  entries="$entries${entries:+,}$(printf '{"version":"%s","stable":true,"files":[{"filename":"%s","os":"linux","arch":"%s","version":"%s","sha256":"%s","size":%s,"kind":"archive"}]}' \
    "$name" "$file" "$arch" "$name" "$(sha256sum <"$origin/$file" | cut -d' ' -f1)" "$(wc -c <"$origin/$file")")"
done
echo "[$entries]" >"$origin/index.json"
