name: Set up goshim
description: Puts `go` on PATH, as the toolchain that each module asks for, and caches toolchains, modules and builds.

inputs:
  go-version:
    description: The Go for every module, as in a test matrix. By default each gets the one that it asks for.
    required: false
  version:
    description: The goshim to install. By default the one of the tag or commit in `uses:`, and for a branch the latest.
    required: false
  public-keys:
    description: The keys that must have signed it. By default those that the release's own installer carries.
    required: false
  url:
    description: Where goshim's releases are. By default in this action's repository.
    required: false
  cache:
    description: Restore the toolchains, GOMODCACHE and GOCACHE, and save them when the job ends.
    required: false
    default: 'true'

outputs:
  go-version:
    description: The Go that runs at the top of the repository, or in its first module, as in 1.27.5.
    value: ${{ steps.go.outputs.go-version }}
  cache-hit:
    description: Whether the toolchains were restored under their own key.
    value: ${{ steps.toolchains.outputs.cache-hit }}

# The caches take their inputs from `env`. Within another composite action, the step that saves one sees no outputs.
runs:
  using: composite
  steps:
    - shell: bash
      run: bash "$GITHUB_ACTION_PATH/scripts/action.sh" install
      env:
        INPUT_GO_VERSION: ${{ inputs.go-version }}
        INPUT_VERSION: ${{ inputs.version }}
        INPUT_PUBLIC_KEYS: ${{ inputs.public-keys }}
        INPUT_URL: ${{ inputs.url }}
        JOB_MATRIX: ${{ toJSON(matrix) }}
    - id: toolchains
      if: ${{ inputs.cache == 'true' }}
      uses: actions/cache@27d5ce7f107fe9357f9df03efb73ab90386fccae # v5.0.5
      with:
        key: ${{ env.ACTION_TOOLCHAINS_KEY }}
        restore-keys: ${{ env.ACTION_TOOLCHAINS_EARLIER }}
        path: ${{ env.ACTION_TOOLCHAINS_PATHS }}
    - id: go
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/scripts/action.sh" go
      env:
        INPUT_GO_VERSION: ${{ inputs.go-version }}
        JOB_MATRIX: ${{ toJSON(matrix) }}
    - if: ${{ inputs.cache == 'true' && env.ACTION_BUILDS_KEY != '' }}
      uses: actions/cache@27d5ce7f107fe9357f9df03efb73ab90386fccae # v5.0.5
      with:
        key: ${{ env.ACTION_BUILDS_KEY }}
        restore-keys: ${{ env.ACTION_BUILDS_EARLIER }}
        path: ${{ env.ACTION_BUILDS_PATHS }}
