#!/bin/sh
# Installs with apt the packages whose commands are missing, if that can be done without a password.
# Otherwise it does nothing, and the step that needs the command says so.
# Usage: scripts/need.sh COMMAND=PACKAGE[,PACKAGE...]...
set -eu

packages=
for pair in "$@"; do
  command -v "${pair%%=*}" >/dev/null 2>&1 || packages="$packages $(echo "${pair#*=}" | tr , ' ')"
done
[ -n "$packages" ] && command -v apt-get >/dev/null 2>&1 || exit 0

if [ "$(id -u)" = 0 ]; then
  set -- env
elif sudo -n true 2>/dev/null; then
  set -- sudo env
else
  exit 0
fi
echo "Installing$packages" >&2
"$@" apt-get update -qq >&2
# shellcheck disable=SC2086 # One word for each package.
"$@" DEBIAN_FRONTEND=noninteractive apt-get install -qq --yes --no-install-recommends $packages >/dev/null
