      - name: Install goshim
        env:
          GOSHIM_UPDATE_URL: @RELEASES@
@KEYS@        # The first address is GitHub's layout, and the second is Gitea's.
        run: |
          curl -fsSL -o "$RUNNER_TEMP/install.sh" "$GOSHIM_UPDATE_URL/latest/download/install.sh" ||
            curl -fsSL -o "$RUNNER_TEMP/install.sh" "$GOSHIM_UPDATE_URL/download/latest/install.sh"
          sh "$RUNNER_TEMP/install.sh"
