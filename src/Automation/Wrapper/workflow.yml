# Tests each push, and releases each tag such as @TAG-PREFIX@v1.2.3.
name: go

on: [push, pull_request]

permissions:
  contents: read

defaults:
  run:
    working-directory: @FOLDER@

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
@INSTALL@      - run: @GOSHIM@ task vet test

  release:
    if: @IS-RELEASE@
    needs: test
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0 # The notes are made from the history.
          persist-credentials: false
@INSTALL@      - run: @GOSHIM@ release build
        env:
          GOSHIM_SIGNING_KEY: ${{ secrets.GOSHIM_SIGNING_KEY }} # Optional; see `goshim release keygen`.
      - run: @GOSHIM@ release publish
        env:
          GITHUB_TOKEN: ${{ github.token }}
