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
      - uses: actions/checkout@v5
@INSTALL@      - run: @GOSHIM@ task vet test
@RELEASE@