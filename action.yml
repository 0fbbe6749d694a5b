name: Set up goshim
description: Puts `go` on PATH, as the toolchain that each module asks for, and caches the toolchains.

inputs:
  version:
    description: The goshim to install. By default the one that `uses:` names, else the latest.
    required: false
  public-keys:
    description: The keys that must have signed it. By default those that the release's own installer carries.
    required: false
  url:
    description: Where goshim's releases are. By default in this action's repository.
    required: false
  cache:
    description: Restore the toolchains, and save them when the job ends.
    required: false
    default: 'true'

outputs:
  cache-hit:
    description: Whether the toolchains were restored.
    value: ${{ steps.cache.outputs.cache-hit }}

runs:
  using: composite
  steps:
    - id: install
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/scripts/action.sh"
      env:
        ACTION_REPOSITORY: ${{ github.action_repository }}
        ACTION_REF: ${{ github.action_ref }}
        INPUT_VERSION: ${{ inputs.version }}
        INPUT_PUBLIC_KEYS: ${{ inputs.public-keys }}
        INPUT_URL: ${{ inputs.url }}
    - id: cache
      if: ${{ inputs.cache == 'true' }}
      uses: actions/cache@v5
      with:
        key: ${{ steps.install.outputs.cache-key }}
        path: |
          ${{ steps.install.outputs.home }}/toolchains
          ${{ steps.install.outputs.home }}/receipts
