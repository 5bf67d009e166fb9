version: "2"
run:
  timeout: 15m
linters:
  default: standard
  enable:
    - bodyclose
    - depguard
    - errorlint
    - exhaustive
    - forbidigo
    - gocritic
    - gosec
    - misspell
    - modernize
    - nilerr
    - noctx
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usetesting
  settings:
    depguard: # docs/developing.md has the map
      rules:
        tool:
          files: ["**/internal/tool/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/helixprov/helixprov/internal/tool/
            - github.com/helixprov/helixprov/internal/handler/
            - github.com/helixprov/helixprov/internal/admin/
            - github.com/helixprov/helixprov/internal/source/
            - github.com/helixprov/helixprov/internal/platform/
            - github.com/helixprov/helixprov/internal/tenant/
            - github.com/helixprov/helixprov/internal/rule/
            - github.com/helixprov/helixprov/internal/text/
          deny:
            - {pkg: github.com/helixprov/helixprov/internal/, desc: this wing may not import that one}
        handler:
          files: ["**/internal/handler/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/helixprov/helixprov/internal/handler/
            - github.com/helixprov/helixprov/internal/admin/
            - github.com/helixprov/helixprov/internal/source/
            - github.com/helixprov/helixprov/internal/platform/
            - github.com/helixprov/helixprov/internal/tenant/
            - github.com/helixprov/helixprov/internal/rule/
            - github.com/helixprov/helixprov/internal/text/
          deny:
            - {pkg: github.com/helixprov/helixprov/internal/, desc: this wing may not import that one}
        admin:
          files: ["**/internal/admin/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/helixprov/helixprov/internal/admin/
            - github.com/helixprov/helixprov/internal/platform/
            - github.com/helixprov/helixprov/internal/tenant/
            - github.com/helixprov/helixprov/internal/rule/
            - github.com/helixprov/helixprov/internal/text/
          deny:
            - {pkg: github.com/helixprov/helixprov/internal/, desc: this wing may not import that one}
        source:
          files: ["**/internal/source/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/helixprov/helixprov/internal/source/
            - github.com/helixprov/helixprov/internal/rule/
            - github.com/helixprov/helixprov/internal/text/
          deny:
            - {pkg: github.com/helixprov/helixprov/internal/, desc: this wing may not import that one}
            - {pkg: github.com/aws/, desc: this wing knows no AWS}
        platform:
          files: ["**/internal/platform/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/helixprov/helixprov/internal/platform/
            - github.com/helixprov/helixprov/internal/rule/
          deny:
            - {pkg: github.com/helixprov/helixprov/internal/, desc: this wing may not import that one}
        tenant:
          files: ["**/internal/tenant/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/helixprov/helixprov/internal/tenant/
          deny:
            - {pkg: github.com/helixprov/helixprov/internal/, desc: this wing may not import that one}
            - {pkg: github.com/aws/, desc: this wing knows no AWS}
        rule:
          files: ["**/internal/rule/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/helixprov/helixprov/internal/rule/
          deny:
            - {pkg: github.com/helixprov/helixprov/internal/, desc: this wing may not import that one}
            - {pkg: github.com/aws/, desc: this wing knows no AWS}
            - {pkg: net, desc: rules do no I/O}
            - {pkg: os, desc: rules do no I/O}
            - {pkg: log, desc: rules do no I/O}
            - {pkg: math/rand, desc: rules do no I/O}
            - {pkg: crypto/rand, desc: rules do no I/O}
        text:
          files: ["**/internal/text/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/helixprov/helixprov/internal/text/
          deny:
            - {pkg: github.com/helixprov/helixprov/internal/, desc: this wing may not import that one}
            - {pkg: github.com/aws/, desc: this wing knows no AWS}
        functions:
          files: ["**/functions/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/helixprov/helixprov/internal/handler/
            - github.com/helixprov/helixprov/internal/platform/
          deny:
            - {pkg: github.com/helixprov/helixprov/internal/, desc: a function only wires its handler}
        public:
          files: ["**/pkg/**", "!$test"]
          list-mode: lax
          deny:
            - {pkg: github.com/helixprov/helixprov/internal/, desc: the public packages stand alone}
    exhaustive:
      default-signifies-exhaustive: true
    forbidigo:
      forbid: [{pattern: '^time\.(Now|Since|Until|Sleep|After)$', msg: rules are handed the time}]
    gosec:
      excludes:
        - G304 # the tool exists to read and write the files that its user names
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    rules:
      - path: _test\.go
        linters: [gosec] # tests have made-up keys and seeded randomness
      - path: (roster/(vocabulary|date|status|columns_test)|employee/status)\.go
        linters: [misspell] # they have words of other languages
      - path-except: ^internal/rule/
        linters: [forbidigo]
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/helixprov/helixprov]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
