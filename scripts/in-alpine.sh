#!/bin/sh
# Runs a command of this checkout in Alpine's .NET image, to build or test goshim for musl. It needs Docker.
# Usage: scripts/in-alpine.sh COMMAND [ARGUMENT...]
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
exec docker run --rm --volume "$root:/source" --workdir /source mcr.microsoft.com/dotnet/sdk:10.0-alpine \
  sh -c 'apk add --quiet clang build-base && exec "$@"' sh "$@"
