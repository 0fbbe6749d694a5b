#!/bin/sh
# Fails if a Linux program needs a newer glibc than 2.17, which is RHEL 7's.
# Usage: scripts/cross/check-glibc.sh FILE
set -eu

versions=$(readelf --version-info --wide "$1" | sed -n 's/.*Name: GLIBC_\([^ ]*\).*/\1/p')
newest=$(printf '%s\n' 2.17 "$versions" | sort -V | tail -n 1)
[ -n "$versions" ] || { echo "check-glibc: $1 is not linked with glibc" >&2; exit 1; }
[ "$newest" = 2.17 ] || { echo "check-glibc: $1 needs glibc $newest, and may need only 2.17" >&2; exit 1; }
