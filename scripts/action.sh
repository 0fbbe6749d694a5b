#!/usr/bin/env bash
# The step of action.yml that installs goshim, puts it on PATH, and names the cache. It changes no profile.
set -euo pipefail

fail() {
  echo "::error::$1"
  exit 1
}

action=$(cd "$(dirname "$0")/.." && pwd)
url=${INPUT_URL:-${GITHUB_SERVER_URL:?}/${ACTION_REPOSITORY:?give the url input}/releases}
version=${INPUT_VERSION-}
if [[ -z $version && ${ACTION_REF-} =~ ^v[0-9]+\.[0-9]+\.[0-9]+ ]]; then version=$ACTION_REF; fi
if [[ $version == latest ]]; then version=''; fi
version=${version#v}
export GOSHIM_HOME=${GOSHIM_HOME:-${RUNNER_TEMP:?}/goshim}

# With keys, nothing that is downloaded is trusted. Without, the release's own installer brings its keys and hashes.
installer=$action/install/install.sh
if [[ -z ${INPUT_PUBLIC_KEYS-} ]]; then
  [[ $url =~ ^(https://|http://(127\.0\.0\.1|localhost)[:/]) ]] || fail 'give public-keys, or an https url'
  release=${version:+download/v$version}
  installer=$RUNNER_TEMP/install-goshim.sh
  curl --fail --silent --show-error --location --retry 3 --output "$installer" "${url%/}/${release:-latest/download}/install.sh" ||
    fail "cannot download goshim ${version:-(latest)} from $url"
fi
GOSHIM_UPDATE_URL=$url GOSHIM_UPDATE_KEYS=${INPUT_PUBLIC_KEYS-} sh "$installer" --no-modify-path ${version:+--version "$version"}

echo "$GOSHIM_HOME/bin" >>"$GITHUB_PATH"
echo "GOSHIM_HOME=$GOSHIM_HOME" >>"$GITHUB_ENV"

# All that can choose a toolchain, and none of go.mod's dependencies, so that updating one keeps the cache.
choices() {
  cd "$GITHUB_WORKSPACE"
  find . \( -name .git -o -name vendor -o -name node_modules -o -name testdata \) -prune -o -type f \
    \( -name go.mod -o -name go.work -o -name 'go-toolchain.*' -o -name .go-version -o -name .tool-versions -o -name '*mise.toml' \) -print |
    LC_ALL=C sort | while IFS= read -r file; do
    echo "$file"
    case $file in
      */go.mod | */go.work) grep -E '^[[:space:]]*(go|toolchain|godebug|tool|ignore)[[:space:](]' "$file" || true ;;
      *) cat "$file" ;;
    esac
  done
  env | grep -E '^(GOTOOLCHAIN|GOSHIM_(TOOLCHAIN|DEFAULT|GO_LINE))=' | LC_ALL=C sort || true
}
hash=$(choices | { sha256sum 2>/dev/null || shasum -a 256; } | cut -c1-16)

# A series stays at the patch that is installed, so the week is in the key: new patches arrive within days.
{
  echo "home=$GOSHIM_HOME"
  echo "cache-key=goshim-$RUNNER_OS-$RUNNER_ARCH-$(date -u +%G-%V)-$hash"
} >>"$GITHUB_OUTPUT"
