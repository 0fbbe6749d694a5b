#!/bin/sh
# Installs the programs that the tests and the linters run, on Debian 12. Those that Debian has no package for, or only an
# old one, go into artifacts/tools, where the tests look for them.
# Usage: scripts/install-test-tools.sh [COMMAND=PACKAGE]...    to install further packages in the same call of apt
set -eu
cd "$(dirname "$0")/.."
tools=$PWD/artifacts/tools
mkdir -p "$tools/bin"

scripts/need.sh gcc=gcc,libc6-dev shellcheck=shellcheck git=git curl=curl wget=wget strace=strace openssl=openssl jq=jq \
  zsh=zsh fish=fish tcsh=tcsh wine=wine,wine64 script=bsdutils gpg=gnupg gpg-agent=gpg-agent \
  xz=xz-utils bzip2=bzip2 zstd=zstd zip=zip lintian=lintian unzip=unzip 7z=p7zip-full npm=npm python3=python3,python3-venv \
  tmux=tmux rpm=rpm ruby=ruby twine=twine gh=gh nginx=nginx-light mkfs.xfs=xfsprogs "$@"

if ! command -v pwsh >/dev/null; then
  [ -x "$tools/bin/pwsh" ] || dotnet tool install PowerShell --version 7.6.10 --tool-path "$tools/bin" >/dev/null
fi

# These come from conda-forge. Their folder stays off PATH, because it has its own Python, git and OpenSSL.
from_conda='act actionlint check-jsonschema gitea mise pre-commit uv zizmor'
if command -v micromamba >/dev/null; then
  for program in $from_conda; do
    # shellcheck disable=SC2086 # Each word is a package.
    [ -x "$tools/conda/bin/$program" ] || micromamba create --yes --quiet --prefix "$tools/conda" --override-channels --channel conda-forge $from_conda
    ln -sf "$tools/conda/bin/$program" "$tools/bin"
  done
else
  echo "install-test-tools: without micromamba, these are not installed: $from_conda" >&2
fi

# Debian 12's own gopls and Delve are from before Go could switch toolchains.
scripts/unpack-debian.sh "$tools/go" forky amd64 gopls delve
ln -sf "$tools/go/usr/bin/gopls" "$tools/go/usr/bin/dlv" "$tools/bin"

npm install --silent --no-audit --no-fund --ignore-scripts --prefix "$tools/npm" @action-validator/cli@0.6.0 \
  @action-validator/core@0.6.0 @octokit/openapi@23.0.2 npm@11.19.1 verdaccio@6.8.0 @nushell/linux-x64@0.115.1
chmod +x "$tools/npm/node_modules/@nushell/linux-x64/bin/nu"
ln -sf "$tools/npm/node_modules/@nushell/linux-x64/bin/nu" "$tools/bin"
