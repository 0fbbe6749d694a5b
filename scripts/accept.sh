#!/bin/sh
# Runs the acceptance suite against a goshim file, on any system that has the .NET SDK.
# Usage: scripts/accept.sh FILE [--through PROGRAM] [--skip CASE=REASON]...
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
dotnet build "$root/acceptance" --configuration Release --nologo --verbosity quiet --disable-build-servers >&2
exec dotnet "$root/artifacts/bin/Acceptance/release/GoShim.Acceptance.dll" "$@"
