# Builds, signs and publishes goshim when a tag vX.Y.Z is pushed.
# It needs the secret GOSHIM_SIGNING_KEY and the variable GOSHIM_UPDATE_KEYS; docs/updates.md says how to make them.
name: release

on:
  push:
    tags: ['v*']

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  URL: ${{ github.server_url }}/${{ github.repository }}/releases
  KEYS: ${{ vars.GOSHIM_UPDATE_KEYS }}

jobs:
  binary:
    strategy:
      matrix:
        include:
          # The oldest runner, because the program needs at least the glibc that it was linked with.
          - { name: linux-amd64, runner: ubuntu-22.04 }
          - { name: linux-arm64, runner: ubuntu-22.04-arm }
          - { name: linux-amd64-musl, runner: ubuntu-22.04, musl: true }
          - { name: linux-arm64-musl, runner: ubuntu-22.04-arm, musl: true }
          - { name: darwin-amd64, runner: macos-15-intel }
          - { name: darwin-arm64, runner: macos-15 }
          - { name: windows-amd64, runner: windows-2022 }
          - { name: windows-arm64, runner: windows-11-arm }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - if: ${{ !matrix.musl }}
        uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - if: ${{ !matrix.musl }}
        run: scripts/build-release.sh binary "$GITHUB_REF_NAME" "$URL" "$KEYS" dist
      - if: ${{ matrix.musl }}
        run: >
          docker run --rm --volume "$PWD:/source" --workdir /source mcr.microsoft.com/dotnet/sdk:10.0-alpine
          sh -c 'apk add clang build-base && scripts/build-release.sh binary "$@" dist' sh "$GITHUB_REF_NAME" "$URL" "$KEYS"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: dist/*
          if-no-files-found: error

  publish:
    needs: binary
    runs-on: ubuntu-22.04
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: scripts/build-release.sh finish "$GITHUB_REF_NAME" "$URL" "$KEYS" dist
        env:
          GOSHIM_SIGNING_KEY: ${{ secrets.GOSHIM_SIGNING_KEY }}
      - run: gh release create "$GITHUB_REF_NAME" dist/* --verify-tag --generate-notes ${{ contains(github.ref_name, '-') && '--prerelease' || '' }}
        env:
          GH_TOKEN: ${{ github.token }}
