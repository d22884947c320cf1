version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - unconvert
    - wastedassign
  settings:
    errcheck:
      # Output goes through buffered writers, whose error is checked once, at the flush.
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
formatters:
  enable:
    - gofmt
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
run:
  timeout: 10m
