# Written by `goshim init`, and yours to change.
name: go

on:
  push:
    branches: ["**"]
@TAGS@  pull_request:

permissions:
  contents: read

defaults:
  run:
    working-directory: @FOLDER@

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@fbc6f3992d24b796d5a048ff273f7fcc4a7b6c09 # v5.1.0
        with:
          persist-credentials: false
@INSTALL@      - run: @GOSHIM@ task vet test
@RELEASE@