#!/usr/bin/env bash
# The steps of action.yml. They do not edit any shell profile.
#   install  installs goshim, puts it on PATH, and sets the key and paths of the toolchain cache
#   go       runs after that cache is restored: installs Go if needed, and sets the key and paths of the module and
#            build cache
set -euo pipefail

fail() {
  echo "::error::$1"
  exit 1
}

# Sets an environment variable for the later steps of the job. Each value becomes one line of the variable.
hand_on() {
  local end=end-$RANDOM$RANDOM
  printf '%s\n' "$1<<$end" "${@:2}" "$end" >>"$GITHUB_ENV"
}

digest() { { sha256sum 2>/dev/null || shasum -a 256; } | cut -c1-16; }

# The repository's files that match the given `find` tests, in a fixed order.
files() {
  find . \( -name .git -o -name vendor -o -name node_modules -o -name testdata \) -prune -o -type f \( "$@" \) -print | LC_ALL=C sort
}

# Prints every file and variable that can select a toolchain, for use in a cache key. The dependencies in go.mod are
# left out, so that updating a dependency does not invalidate the toolchain cache.
choices() {
  files -name go.mod -o -name go.work -o -name 'go-toolchain.*' -o -name .go-version -o -name .tool-versions -o -name '*mise.toml' |
    while IFS= read -r file; do
      echo "$file"
      case $file in
        */go.mod | */go.work) grep -E '^[[:space:]]*(go|toolchain|godebug|tool|ignore)[[:space:](]' "$file" || true ;;
        *) cat "$file" ;;
      esac
    done
  env | grep -E '^(GOTOOLCHAIN|GOSHIM_(TOOLCHAIN|DEFAULT|GO_LINE))=' | LC_ALL=C sort || true
}

dependencies() { files -name go.mod -o -name go.sum -o -name go.work.sum | while IFS= read -r file; do cat "$file"; done; }

# A cache entry cannot change once the first job has saved it. So each job, and each combination of a matrix, gets its
# own key.
job() { printf '%s\n' "${GITHUB_WORKFLOW-}" "${GITHUB_JOB-}" "${JOB_MATRIX-}" | digest; }

# Prints the goshim that belongs to a ref of this action, or nothing for the latest.
version_for() {
  if [[ $1 =~ ^v[0-9]+\.[0-9]+\.[0-9]+ ]]; then
    echo "$1"
  elif [[ $1 =~ ^([0-9a-f]{40}|[0-9a-f]{64}|v[0-9.]+)?$ ]]; then
    # A release checks that this is its tag's version. A branch is left out, as its version may not be released yet.
    sed -n 's|.*<Version>\(.*\)</Version>.*|\1|p' "$action/Directory.Build.props"
  fi
}

download() { curl --fail --silent --show-error --location --retry 3 --output "$2" "$1"; }

# Arguments: the URL of the releases, the version or nothing for the latest, and the file to write.
download_installer() {
  if [[ -n $2 ]]; then
    download "$1/download/v$2/install.sh" "$3"
  else
    # The first is GitHub's layout, and the second is Gitea's.
    download "$1/latest/download/install.sh" "$3" || download "$1/download/latest/install.sh" "$3"
  fi
}

install_goshim() {
  # GitHub's runner unpacks an action at _actions/OWNER/NAME/REF, and act at actions/OWNER-NAME@REF. Read the repository
  # and the ref from that path, because the runner's own variables for them describe the outermost action.
  local repository='' ref='' path=${action//\\//}
  if [[ ${path%/} =~ .*/_actions/([^/]+/[^/]+)/(.+)$ ]]; then
    repository=${BASH_REMATCH[1]}
    ref=${BASH_REMATCH[2]}
  elif [[ ${path%/} =~ /actions/[^/]+@([^/]+)$ ]]; then
    ref=${BASH_REMATCH[1]}
  fi
  [[ -n ${INPUT_URL-}$repository ]] || fail "this runner does not say which repository the action is from; set the input url to goshim's releases"
  local url=${INPUT_URL:-${GITHUB_SERVER_URL:?}/$repository/releases}
  local version=${INPUT_VERSION:-$(version_for "$ref")}
  if [[ $version == latest ]]; then version=''; fi
  version=${version#v}

  # With public-keys, the action's own installer verifies every download against those keys. Without them, the
  # release's installer is downloaded, and the keys and hashes in that installer are trusted.
  local installer=$action/install/install.sh
  if [[ -z ${INPUT_PUBLIC_KEYS-} ]]; then
    [[ $url =~ ^(https://|http://(127\.0\.0\.1|localhost)[:/]) ]] || fail 'give public-keys, or an https url'
    installer=$RUNNER_TEMP/install-goshim.sh
    download_installer "${url%/}" "$version" "$installer" || fail "cannot download goshim ${version:-(latest)} from $url"
  fi
  GOSHIM_UPDATE_URL=$url GOSHIM_UPDATE_KEYS=${INPUT_PUBLIC_KEYS-} sh "$installer" --no-modify-path ${version:+--version "$version"}
}

step_install() {
  export GOSHIM_HOME=${GOSHIM_HOME:-${RUNNER_TEMP:?}/goshim}
  install_goshim
  echo "$GOSHIM_HOME/bin" >>"$GITHUB_PATH"
  hand_on GOSHIM_HOME "$GOSHIM_HOME"
  if [[ -n ${INPUT_GO_VERSION-} ]]; then
    export GOSHIM_TOOLCHAIN=$INPUT_GO_VERSION
    hand_on GOSHIM_TOOLCHAIN "$GOSHIM_TOOLCHAIN"
  fi

  # A request for a series, such as 1.27, keeps using the installed patch. The key therefore changes every week, so that
  # a new patch is picked up within days.
  local any_job
  any_job=goshim-$RUNNER_OS-$RUNNER_ARCH-$(date -u +%G-%V)-$(choices | digest)-
  hand_on ACTION_TOOLCHAINS_KEY "$any_job$(job)"
  hand_on ACTION_TOOLCHAINS_EARLIER "$any_job"
  hand_on ACTION_TOOLCHAINS_PATHS "$GOSHIM_HOME/toolchains" "$GOSHIM_HOME/receipts"
}

# Prints the folder of the module or workspace nearest to the repository's root. Outside a module, `go` would install
# the default toolchain, which this job may never use.
first_module() {
  local nearest
  nearest=$(files -name go.mod -o -name go.work | awk -F/ 'NR == 1 || NF < depth { depth = NF; file = $0 } END { print file }')
  dirname "${nearest:-./go.mod}"
}

step_go() {
  echo "::add-matcher::$action/scripts/problem-matcher.json"
  local version='' modules='' builds='' bin='' go_path=''
  { read -r version && read -r modules && read -r builds && read -r bin && read -r go_path; } \
    < <(cd "$(first_module)" && go env GOVERSION GOMODCACHE GOCACHE GOBIN GOPATH | tr -d '\r') || true
  if [[ -z $go_path ]]; then
    [[ -z ${INPUT_GO_VERSION-} ]] || fail 'that go-version is not available'
    echo '::warning::Go does not run here yet, so modules and builds are not cached'
    return
  fi
  version=${version%% *}
  echo "go-version=${version#go}" >>"$GITHUB_OUTPUT"

  local separator=:
  if [[ $RUNNER_OS == Windows ]]; then separator=';'; fi
  bin=${bin:-${go_path%%"$separator"*}/bin}
  mkdir -p "$bin"
  # A later line of GITHUB_PATH comes earlier on PATH. goshim's folder is written last, so that nothing hides its `go`.
  printf '%s\n' "$bin" "$GOSHIM_HOME/bin" >>"$GITHUB_PATH"

  # The key includes the runner's image: cgo output depends on the image's C compiler, which Go's cache does not track.
  local any_job=goshim-builds-$RUNNER_OS-$RUNNER_ARCH-${ImageOS:-any}- this_job same_go
  this_job=$any_job$(job)-
  same_go=$this_job$({ echo "$version" && choices; } | digest)-
  hand_on ACTION_BUILDS_KEY "$same_go$(dependencies | digest)"
  hand_on ACTION_BUILDS_EARLIER "$same_go" "$this_job" "$any_job"
  hand_on ACTION_BUILDS_PATHS "$modules" "$builds"
}

action=${GITHUB_ACTION_PATH:?}
cd "$GITHUB_WORKSPACE"
case ${1-} in
  install) step_install ;;
  go) step_go ;;
  *) fail 'the step is install or go' ;;
esac
