#!/bin/sh
# Runs a command where arm64 programs start under qemu, with the libraries in $QEMU_LD_PREFIX.
# qemu is registered in a user namespace of its own, never for the machine. That takes Linux 6.7.
# Usage: QEMU_LD_PREFIX=FOLDER scripts/cross/with-qemu.sh COMMAND [ARGUMENT...]
set -eu

if [ "$1" != --inside ]; then exec unshare --map-root-user --mount "$0" --inside "$@"; fi
shift
mount -t binfmt_misc none /proc/sys/fs/binfmt_misc
# An ELF file's machine is the two bytes at offset 18.
printf '%s' ":arm64:M:18:\\xb7\\x00::$(command -v qemu-aarch64):" >/proc/sys/fs/binfmt_misc/register
exec "$@"
