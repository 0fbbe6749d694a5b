# Builds goshim for every platform, and runs the acceptance suite on each file where it belongs.
# It runs on every push, and the release workflow calls it for the files that it publishes.
name: platforms

on:
  push:
    branches: ['**']
  pull_request:
  workflow_call:
    inputs:
      version: { type: string, required: true }
      keys: { type: string, required: true }

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  VERSION: ${{ inputs.version || '0.0.0-test' }}
  URL: ${{ github.server_url }}/${{ github.repository }}/releases
  KEYS: ${{ inputs.keys || '0000000000000000000000000000000000000000000000000000000000000000' }}

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: linux-amd64, runner: ubuntu-24.04 }
          - { name: linux-arm64, runner: ubuntu-24.04, platform: linux-arm64 }
          - { name: linux-amd64-musl, runner: ubuntu-24.04, through: scripts/in-alpine.sh }
          - { name: linux-arm64-musl, runner: ubuntu-24.04-arm, through: scripts/in-alpine.sh }
          - { name: darwin-amd64, runner: macos-15-intel }
          - { name: darwin-arm64, runner: macos-15 }
          - { name: windows-amd64, runner: windows-2025 }
          - { name: windows-arm64, runner: windows-11-arm }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@fbc6f3992d24b796d5a048ff273f7fcc4a7b6c09 # v5.1.0
        with:
          persist-credentials: false
      - uses: actions/setup-dotnet@26b0ec14cb23fa6904739307f278c14f94c95bf1 # v5.4.0
        with:
          dotnet-version: 10.0.x
      # The files for glibc are linked with zig, which the script installs with micromamba.
      - if: ${{ matrix.name == 'linux-amd64' || matrix.name == 'linux-arm64' }}
        uses: mamba-org/setup-micromamba@d7c9bd84e824b79d2af72a2d4196c7f4300d3476 # v3.0.0
        with:
          init-shell: none
      - run: ${{ matrix.through }} scripts/build-release.sh binary "$VERSION" "$URL" "$KEYS" dist ${{ matrix.platform }}
      - uses: actions/upload-artifact@b7c566a772e6b6bfb58ed0dc250532a479d7789f # v6.0.0
        with:
          name: ${{ matrix.name }}
          path: dist/*
          if-no-files-found: error

  accept:
    needs: build
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: linux-amd64, runner: ubuntu-24.04 }
          - { name: linux-arm64, runner: ubuntu-24.04-arm }
          - { name: linux-amd64-musl, runner: ubuntu-24.04, through: scripts/in-alpine.sh }
          - { name: linux-arm64-musl, runner: ubuntu-24.04-arm, through: scripts/in-alpine.sh }
          - { name: darwin-amd64, runner: macos-15-intel }
          - { name: darwin-arm64, runner: macos-15 }
          - { name: darwin-arm64, runner: macos-26 }
          - { name: windows-amd64, runner: windows-2025 }
          - { name: windows-arm64, runner: windows-11-arm }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@fbc6f3992d24b796d5a048ff273f7fcc4a7b6c09 # v5.1.0
        with:
          persist-credentials: false
      - uses: actions/setup-dotnet@26b0ec14cb23fa6904739307f278c14f94c95bf1 # v5.4.0
        with:
          dotnet-version: 10.0.x
      - uses: actions/download-artifact@37930b1c2abaa49bbe596cd826c3c89aef350131 # v7.0.0
        with:
          name: ${{ matrix.name }}
          path: dist
      - if: ${{ runner.os != 'Windows' }}
        run: ${{ matrix.through }} scripts/accept.sh dist/goshim-${{ matrix.name }} --real-origin https://go.dev/dl/
      # From PowerShell 7, so that the suite's Windows PowerShell 5.1 inherits its module path, as it does for users.
      - if: ${{ runner.os == 'Windows' }}
        shell: pwsh
        run: bash scripts/accept.sh dist/goshim-${{ matrix.name }}.exe --real-origin https://go.dev/dl/
