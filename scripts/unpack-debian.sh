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
mkdir -p "$work/lists/partial" "$work/root"

# The mirror that this machine takes its own release from has the others too.
# shellcheck disable=SC1091,SC2016 # The file is the system's, and apt expands those fields itself.
mirror=$(. /etc/os-release && apt-get indextargets --no-release-info --format '$(RELEASE) $(REPO_URI)' |
  awk -v own="$VERSION_CODENAME" '$1 == own { print $2; exit }')
echo "deb [arch=$architecture signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main" >"$work/sources.list"

own_apt() {
  apt-get -qq -o Dir::State::Lists="$work/lists" -o Dir::Cache="$work" -o Dir::State::status=/dev/null \
    -o Dir::Etc::SourceList="$work/sources.list" -o Dir::Etc::SourceParts=/dev/null \
    -o APT::Architecture="$architecture" -o APT::Architectures="$architecture" -o APT::Sandbox::User="$(id -un)" "$@"
}

own_apt update >&2
(cd "$work" && own_apt download "$@" >&2)
for package in "$work"/*.deb; do dpkg-deb --extract "$package" "$work/root"; done
mkdir -p "$(dirname "$folder")"
mv "$work/root" "$folder"
