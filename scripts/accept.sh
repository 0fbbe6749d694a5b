#!/bin/sh
# Runs the acceptance suite against a goshim file, on any system that has the .NET SDK.
# Usage: scripts/accept.sh FILE [--through PROGRAM] [--library FILE] [--real-origin URL|testbed] [--only CASE]... [--skip CASE=REASON]...
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
dotnet build "$root/tests/Acceptance" --configuration Release -p:RunAnalyzers=false --nologo --verbosity quiet -nodeReuse:false >&2
exec dotnet "$root/artifacts/bin/Acceptance/release/GoShim.Tests.Acceptance.dll" "$@"
