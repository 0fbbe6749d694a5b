# Builds, signs and publishes goshim when a tag vX.Y.Z is pushed.
# It needs the variable GOSHIM_UPDATE_KEYS, and the secret GOSHIM_SIGNING_KEY in the protected environment `release`.
# docs/updates.md says how to make them.
name: release

on:
  push:
    tags: ['v[0-9]+.[0-9]+.[0-9]+*']

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  URL: ${{ github.server_url }}/${{ github.repository }}/releases
  KEYS: ${{ vars.GOSHIM_UPDATE_KEYS }}

jobs:
  check:
    runs-on: ubuntu-24.04
    environment: release
    steps:
      - uses: actions/checkout@fbc6f3992d24b796d5a048ff273f7fcc4a7b6c09 # v5.1.0
        with:
          persist-credentials: false
      - run: scripts/build-release.sh check "$GITHUB_REF_NAME" "$URL" "$KEYS" dist
        env:
          GOSHIM_SIGNING_KEY: ${{ secrets.GOSHIM_SIGNING_KEY }}

  # Nothing is published unless every file has passed the acceptance suite on its own platform.
  platforms:
    needs: check
    uses: ./.github/workflows/platforms.yml
    with:
      version: ${{ github.ref_name }}
      keys: ${{ vars.GOSHIM_UPDATE_KEYS }}

  publish:
    needs: platforms
    runs-on: ubuntu-24.04
    environment: release
    permissions:
      contents: write # To make the release.
    steps:
      - uses: actions/checkout@fbc6f3992d24b796d5a048ff273f7fcc4a7b6c09 # v5.1.0
        with:
          persist-credentials: false
          fetch-depth: 0 # The notes are made from the history.
      - uses: actions/download-artifact@37930b1c2abaa49bbe596cd826c3c89aef350131 # v7.0.0
        with:
          path: dist
          merge-multiple: true
      - run: scripts/build-release.sh finish "$GITHUB_REF_NAME" "$URL" "$KEYS" dist
        env:
          GOSHIM_SIGNING_KEY: ${{ secrets.GOSHIM_SIGNING_KEY }}
      - run: dist/goshim-linux-amd64 release publish dist
        env:
          GITHUB_TOKEN: ${{ github.token }}
