#!/usr/bin/env bash
# Runs every linter. One whose program is missing is skipped with a note, or fails where GOSHIM_TEST_STRICT is set, as in CI.
set -euo pipefail
cd "$(dirname "$0")/.."
PATH=$PATH:$PWD/artifacts/tools/bin:$PWD/artifacts/tools/npm/node_modules/.bin

# Prints a heading, and tells whether the program is installed.
can_run() {
  echo "== $1"
  command -v "$1" >/dev/null && return
  echo "$1 is not installed; on Debian 12, scripts/install-test-tools.sh installs it" >&2
  [[ -z ${GOSHIM_TEST_STRICT-} ]] || exit 1
  return 1
}

# Prints the files that match these patterns, whether they are committed or new.
files() { git ls-files -z --cached --others --exclude-standard -- "$@"; }

if can_run shellcheck; then
  files '*.sh' '*.bash' '.ci/*' | xargs -0 shellcheck
fi

if can_run action-validator; then
  files action.yml '.github/workflows/*.yml' | xargs -0 -n 1 action-validator
fi

# InitTests runs these two on each kind of workflow that `goshim init` writes.
if can_run actionlint; then
  actionlint
fi

if can_run zizmor; then
  zizmor --offline --quiet action.yml .github
fi

echo '== Actions are pinned by commit hash'
if git grep -nE 'uses: [^.$@]' -- action.yml .github 'src/*.yml' | grep -vE '@[0-9a-f]{40} # v[0-9]'; then
  echo 'Write each of those as OWNER/NAME@COMMIT # vX.Y.Z.' >&2
  exit 1
fi

echo '== Analyzers, nullable and AOT warnings, all as errors'
dotnet build GoShim.sln --configuration Release --nologo --verbosity quiet -nodeReuse:false

echo '== CSharpier'
dotnet tool restore >/dev/null
dotnet csharpier check .
# It cannot break a string or a comment.
if git grep -nE '^.{121}' -- 'src/*.cs'; then
  echo 'Those lines are wider than 120 columns.' >&2
  exit 1
fi
