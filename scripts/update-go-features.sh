#!/bin/sh
# Surveys real toolchains, and writes goshim's table of what each Go knows again. With no GOROOT it only writes the table.
# Usage: scripts/update-go-features.sh [--history GODEBUG.MD] [GOROOT...]
# It needs Go 1.23 or later, as `go` on PATH or in $GO.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)

GOFLAGS='' GOWORK=off exec "${GO:-go}" run "$root"/scripts/go-features/*.go \
  --surveys "$root/scripts/go-features/surveys.json" --table "$root/src/Core/Versions/GoFeatures.g.cs" "$@"
