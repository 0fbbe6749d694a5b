      # goshim knows its tag, and not its commit. To pin the action, write that tag's commit hash here.
      - uses: @ACTION@ # zizmor: ignore[unpinned-uses]
