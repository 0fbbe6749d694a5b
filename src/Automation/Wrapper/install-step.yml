      - name: Install goshim
        env:
          RELEASES: @RELEASES@
        # The first address is GitHub's layout, and the second is Gitea's.
        run: |
          curl -fsSL -o "$RUNNER_TEMP/install.sh" "$RELEASES/latest/download/install.sh" ||
            curl -fsSL -o "$RUNNER_TEMP/install.sh" "$RELEASES/download/latest/install.sh"
          sh "$RUNNER_TEMP/install.sh"
