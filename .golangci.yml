version: "2"
run:
  timeout: 10m
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - forbidigo
    - gocognit
    - lll
    - misspell
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
  settings:
    gocognit:
      min-complexity: 30
    lll:
      line-length: 140
      tab-width: 4
    misspell:
      locale: UK
      mode: restricted
    nolintlint:
      require-explanation: true
      require-specific: true
    staticcheck:
      checks: [all, -QF1008]
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    forbidigo:
      analyze-types: true
      forbid:
        - pattern: \.(MultiCell|SplitText|SplitLines)$
          pkg: gofpdf
          msg: drops a kanji at each line break; break lines in reports/pdf
        - pattern: ^rapid\.(Check|MakeCheck)$
          msg: draws a new seed for each run; use property.Check
        - pattern: ^time\.(Now|Since)$
          msg: only cmd reads the clock
    # Imports point one way: domain < store < templates < projections < reports < cmd.
    depguard:
      rules:
        domain:
          files: ["**/domain/**", "!$test"]
          deny:
            - { pkg: github.com/isewan/isewan/store, desc: domain is the bottom layer }
            - { pkg: github.com/isewan/isewan/templates, desc: domain is the bottom layer }
            - { pkg: github.com/isewan/isewan/projections, desc: domain is the bottom layer }
            - { pkg: github.com/isewan/isewan/reports, desc: domain is the bottom layer }
            - { pkg: os$, desc: domain does no I/O }
            - { pkg: net, desc: domain does no I/O }
            - { pkg: math/rand$, desc: use a seeded stream }
            - { pkg: crypto/rand, desc: use a seeded stream }
        store:
          files: ["**/store/**"]
          deny:
            - { pkg: github.com/isewan/isewan/domain/, desc: the store knows no insurance }
            - { pkg: github.com/isewan/isewan/templates, desc: store is below templates }
            - { pkg: github.com/isewan/isewan/projections, desc: store is below projections }
            - { pkg: github.com/isewan/isewan/reports, desc: store is below reports }
        templates:
          files: ["**/templates/**"]
          allow: [embed]
        projections:
          files: ["**/projections/**"]
          deny:
            - { pkg: github.com/isewan/isewan/reports, desc: projections do not render }
        pdf:
          files: [$all, "!**/reports/pdf/**"]
          deny:
            - { pkg: github.com/jung-kurt/gofpdf, desc: gofpdf is confined to reports/pdf }
  exclusions:
    rules:
      - { linters: [forbidigo], path: ^cmd/, text: clock }
      - { linters: [forbidigo], path: _test\.go$, text: clock }
      - { linters: [errcheck], path: _test\.go$, text: Close }
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
