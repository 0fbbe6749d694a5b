#!/bin/sh
# Runs a program with $FOREIGN_ROOT as the root folder, and so with its C library. No other process sees the mounts.
# Usage: FOREIGN_ROOT=FOLDER scripts/cross/in-root.sh PROGRAM [ARGUMENT...]
set -eu

if [ "$1" != --inside ]; then exec unshare --map-root-user --mount "$0" --inside "$@"; fi
shift
for folder in /proc /dev "${TMPDIR:-/tmp}"; do
  mkdir -p "$FOREIGN_ROOT$folder"
  mount --rbind "$folder" "$FOREIGN_ROOT$folder"
done
exec unshare --root="$FOREIGN_ROOT" --wd="$PWD" "$@"
