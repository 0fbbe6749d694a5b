#!/bin/sh
# Signs a goshim file, and adds it to a folder of releases as the latest. A team can install and update from that folder,
# or from any static server that serves it. The key is made if it does not exist.
# Usage: scripts/add-release.sh GOSHIM-FILE FOLDER KEY-FILE
set -eu

[ $# = 3 ] || { echo 'usage: scripts/add-release.sh GOSHIM-FILE FOLDER KEY-FILE' >&2; exit 2; }
goshim=$(cd "$(dirname "$1")" && pwd)/$(basename "$1")
key=$3
mkdir -p "$2/download" "$2/latest"
folder=$(cd "$2" && pwd)

version=$("$goshim" --version | cut -d' ' -f2)
name=goshim-$("$goshim" --version | cut -d' ' -f3)
if grep -q ld-musl /bin/sh; then name=$name-musl; fi
release=$folder/download/v$version
if [ -e "$release" ]; then
  echo "add-release: $release exists; to build another version, add -p:Version=X.Y.Z to the arguments of scripts/build.sh" >&2
  exit 1
fi

[ -e "$key" ] || "$goshim" release keygen --key "$key" >/dev/null
staged=$(mktemp -d "$folder/download/.new.XXXXXX")
trap 'rm -rf "$staged"' EXIT
cp "$goshim" "$staged/$name"
cp "$(dirname "$0")/../install/install.sh" "$staged"
"$goshim" release sign "$staged" --version "$version" --key "$key" >/dev/null
chmod -R a+rX "$staged"
mv "$staged" "$release"
ln -sfn "../download/v$version" "$folder/latest/download"

echo "added goshim $version to $folder; to install it, run:" >&2
echo "GOSHIM_UPDATE_URL='$folder' GOSHIM_UPDATE_KEYS=$("$goshim" release pubkey --key "$key") sh '$folder/latest/download/install.sh'"
