#!/bin/sh
# Checks that the real Renovate, given presets/renovate.json, finds the pin and each kind of tool. It uses no network.
# It needs `renovate` on PATH: `npm install --global renovate`, with a Node.js that Renovate supports.
set -eu

preset=$(cd "$(dirname "$0")/.." && pwd)/presets/renovate.json
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/project"
cd "$work/project"
cp "$preset" renovate.json
cat >go-toolchain.toml <<'END'
# We left 1.26 in May.
[toolchain]
version = "1.27"

[tools]
stringer = "golang.org/x/tools/cmd/stringer@v0.30.0"
gofumpt = "mvdan.cc/gofumpt@latest"
migrate = { package = "github.com/golang-migrate/migrate/v4/cmd/migrate@v4.18.1", tags = ["postgres"] }
gen = { git = "https://git.example/gen", ref = "v1.2.0", build = "make" }
edge = { git = "https://git.example/edge", ref = "main", build = "make" }

[tools.protoc]
version = "29.3"
url = "https://github.com/protocolbuffers/protobuf/releases/download/v${version}/protoc-${version}.zip"
END
cat >../expected <<'END'
golang-version go 1.27
go golang.org/x/tools v0.30.0
go github.com/golang-migrate/migrate/v4 v4.18.1
git-tags https://git.example/gen v1.2.0
github-releases protocolbuffers/protobuf 29.3
END

renovate-config-validator --strict
renovate --platform=local --dry-run=extract --base-dir="$work/cache" --report-type=file --report-path=../report.json >../log
node -e '
  for (const file of require("../report.json").repositories.local.packageFiles.jsonata)
    for (const found of file.deps) console.log(found.datasource, found.packageName ?? found.depName, found.currentValue);
' | diff ../expected -
echo 'Renovate finds the pin and the tools.'
