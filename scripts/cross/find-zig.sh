#!/bin/sh
# Prints the path of zig, whose linker knows every old glibc: the one on PATH, else one that it installs from conda-forge.
set -eu

command -v zig && exit

version=0.14.1
root=$(cd "$(dirname "$0")/../.." && pwd)
folder=$root/artifacts/zig-$version

if ! "$folder/bin/zig" version >/dev/null 2>&1; then
  command -v micromamba >/dev/null || { echo "find-zig: put zig $version on PATH, or micromamba, which can install it" >&2; exit 1; }
  rm -rf "$folder"
  micromamba create --yes --quiet --prefix "$folder" --override-channels --channel conda-forge "zig=$version" >&2
fi
echo "$folder/bin/zig"
