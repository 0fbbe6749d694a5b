#!/bin/sh
# Publishes goshim as one native file.
# Usage: scripts/build.sh OUTPUT-FOLDER [DOTNET-PUBLISH-ARGUMENT...]
set -eu

out=${1:?usage: scripts/build.sh OUTPUT-FOLDER [DOTNET-PUBLISH-ARGUMENT...]}
shift
case $0 in */*) here=${0%/*} ;; *) here=. ;; esac
root=$(cd "$here/.." && pwd)

has() { command -v "$1" >/dev/null 2>&1; }

missing() {
  printf 'goshim: building needs %s, which is not installed\n  hint: %s\n' "$1" "$2" >&2
  exit 1
}

# Prints the command that installs a package here. Arguments: its name for apt, dnf, apk and pacman, and the way on macOS.
how_to_install() {
  if has apt-get; then echo "sudo apt-get install $1"
  elif has dnf; then echo "sudo dnf install $2"
  elif has apk; then echo "sudo apk add $3"
  elif has pacman; then echo "sudo pacman -S $4"
  elif has sw_vers; then echo "$5"
  else echo "sudo apt-get install $1, or the same with your package manager"
  fi
}

has_sdk() { has dotnet && (cd "$root" && dotnet --version >/dev/null 2>&1); }

# Microsoft's script installs the SDK here, and leaves PATH alone.
has_sdk || PATH=${HOME-}/.dotnet:$PATH
# Otherwise the SDK needs libicu, which a small system lacks.
export DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=1
if ! has_sdk; then
  way=$(how_to_install dotnet-sdk-10.0 dotnet-sdk-10.0 dotnet10-sdk dotnet-sdk 'brew install --cask dotnet-sdk')
  # Ubuntu has that package, and Debian has none.
  if has apt-cache && ! apt-cache show dotnet-sdk-10.0 >/dev/null 2>&1; then
    way='curl -fsSL https://dot.net/v1/dotnet-install.sh | bash -s -- --channel 10.0'
  fi
  missing 'the .NET 10 SDK' "$way; see https://dot.net/download"
fi
if [ "${OS-}" != Windows_NT ] && ! has clang && ! has gcc; then
  missing 'a C linker (gcc or clang)' "$(how_to_install 'gcc libc6-dev' gcc build-base gcc 'xcode-select --install')"
fi

# The analyzers take longer than the compiler, and do not change the result. scripts/lint.sh runs them.
dotnet publish "$root/src/Shim/Shim.csproj" --configuration Release --output "$out" -p:RunAnalyzers=false \
  --nologo --verbosity quiet -nodeReuse:false "$@" >&2
