
  release:
    if: github.ref_type == 'tag'
    needs: test
    runs-on: ubuntu-latest
    # Keep the secrets in this environment, and let only your release tags deploy to it.
    environment: release
    permissions:
      contents: write # To make the release.
@IDENTITY@    steps:
      - uses: actions/checkout@fbc6f3992d24b796d5a048ff273f7fcc4a7b6c09 # v5.1.0
        with:
          fetch-depth: 0 # The notes are made from the history.
          persist-credentials: false
@INSTALL@      - run: @GOSHIM@ release build
        env:
          GOSHIM_SIGNING_KEY: ${{ secrets.GOSHIM_SIGNING_KEY }} # Optional; see `goshim release keygen`.
      - run: @GOSHIM@ release publish
        env:
          GITHUB_TOKEN: ${{ github.token }}
@TOKENS@