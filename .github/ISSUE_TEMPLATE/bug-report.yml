name: Bug report
description: goshim ran the wrong Go, failed, or did something that plain Go does not.
labels: [bug]
body:
  - type: markdown
    attributes:
      value: Do not report a security problem here. SECURITY.md says how to report one in private.
  - type: textarea
    id: command
    attributes:
      label: The command and its output
      description: If the wrong Go ran or a download failed, run it with `GOSHIM_LOG=debug`.
      render: console
    validations:
      required: true
  - type: textarea
    id: expected
    attributes:
      label: What you expected
      description: If you know, say what plain Go does in the same folder.
    validations:
      required: true
  - type: textarea
    id: diagnosis
    attributes:
      label: The output of `goshim doctor` and `goshim why`
      description: Run them in the same folder. Remove any path or host name that you want to keep private.
      render: console
    validations:
      required: true
  - type: textarea
    id: files
    attributes:
      label: The files that choose the Go version
      description: The `go` and `toolchain` lines of go.mod or go.work, and any pin file, such as go-toolchain.toml.
      render: text
