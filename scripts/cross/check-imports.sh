#!/bin/sh
# Fails if a compiled goshim would look for a library by a bare name where that could find one in the working folder.
# The compiler makes a symbol for each library that it leaves to be found at run time.
# Usage: scripts/cross/check-imports.sh OBJECT-FILE [ALLOWED-NAME...], with _ for each mark in a name
set -eu

object=$1
shift
symbols=$("${NM:-nm}" "$object")
late=$(echo "$symbols" | sed -n 's/.*__nativemodule_.*__Module__//p' | sed 's/_[0-9]\{4\}$//' | sort -u)
# goshim loads libsodium itself, by its full path. A list without it shows that the symbols have changed their form.
echo "$late" | grep -qx libsodium || { echo "check-imports: cannot find the imports of $object" >&2; exit 1; }

status=0
for name in $late; do
  case " libsodium $* " in *" $name "*) continue ;; esac
  case $name in _usr_lib_* | _System_Library_*) continue ;; esac
  echo "check-imports: $object looks for $name by a bare name" >&2
  status=1
done
exit $status
