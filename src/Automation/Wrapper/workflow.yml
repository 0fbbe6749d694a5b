# Written by `goshim init`, and yours to change.
name: go

on:
  push:
    branches: ["**"]
@TAGS@  pull_request:
  schedule:
    - cron: "23 5 * * 3" # Go's security releases usually come on a Tuesday.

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

  audit:
    if: github.event_name == 'schedule'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@fbc6f3992d24b796d5a048ff273f7fcc4a7b6c09 # v5.1.0
        with:
          persist-credentials: false
@INSTALL@      - run: @GOSHIM@ audit
@RELEASE@