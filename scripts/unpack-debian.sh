#!/bin/sh
# Unpacks packages of any Debian release into a folder. It installs nothing, and leaves the machine's apt state alone.
# Usage: scripts/unpack-debian.sh FOLDER SUITE ARCHITECTURE PACKAGE...
set -eu

[ $# -ge 4 ] || { echo 'usage: scripts/unpack-debian.sh FOLDER SUITE ARCHITECTURE PACKAGE...' >&2; exit 2; }
folder=$1 suite=$2 architecture=$3
shift 3
[ ! -e "$folder" ] || exit 0

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/root"
# shellcheck source=scripts/own-apt.sh
. "$(dirname "$0")/own-apt.sh"

use_suites "$architecture" "$suite" || { echo 'This needs the package sources of Debian.' >&2; exit 1; }
if ! own_apt apt-get update --error-on=any >&2; then
  # A release leaves the mirrors when its support has ended.
  mirror=${GOSHIM_DEBIAN_ARCHIVE:-http://archive.debian.org/debian}
  echo "Looking for $suite in $mirror" >&2
  use_suites "$architecture" "$suite"
  own_apt apt-get update --error-on=any >&2
fi
(cd "$work" && own_apt apt-get download "$@" >&2)
for package in "$work"/*.deb; do dpkg-deb --extract "$package" "$work/root"; done
mkdir -p "$(dirname "$folder")"
mv "$work/root" "$folder"
