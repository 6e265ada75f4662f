version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - depguard
    - errorlint
    - gocritic
    - gosec
    - misspell
    - nilerr
    - nolintlint
    - revive
    - testifylint
    - unconvert
    - usestdlibvars
  settings:
    depguard:
      # Imports run one way: api and activities, then service, then store, then market.
      rules:
        market:
          files: ["**/internal/market/*.go", "!$test"]
          deny:
            - { pkg: guildhall/, desc: the market is pure }
        store:
          files: ["**/store/*.go", "!$test"]
          deny:
            - { pkg: guildhall/api, desc: imports run one way }
            - { pkg: guildhall/internal/service, desc: imports run one way }
        service:
          files: ["**/internal/service/*.go", "!$test"]
          deny:
            - { pkg: guildhall/api, desc: imports run one way }
        api:
          files: ["**/api/**/*.go", "**/api/*.go", "**/activities/*.go", "!$test"]
          deny:
            - { pkg: guildhall/store, desc: go through the service }
            - { pkg: guildhall/api/agentlink, desc: no API imports another }
            - { pkg: guildhall/api/console, desc: no API imports another }
            - { pkg: guildhall/api/mcp, desc: no API imports another }
            - { pkg: guildhall/api/opentask, desc: no API imports another }
            - { pkg: guildhall/api/taskhive, desc: no API imports another }
            - { pkg: guildhall/api/zenheart, desc: no API imports another }
    gosec:
      excludes:
        - G101 # takes the names of headers and error codes for credentials
        - G117 # replies that show a secret once are meant to hold it
        - G304 # paths come from the operator's own flags
    misspell:
      ignore-rules: [cancelled, cancelling]
    nolintlint:
      require-explanation: true
      require-specific: true
    testifylint:
      disable: [require-error] # table tests report every row
  exclusions:
    presets: [comments]
    rules:
      # A policy minute is a duration, not a count of minutes.
      - { text: "time-naming.*Minute", linters: [revive] }
      # Tests run programs and use seeded randomness on purpose.
      - { path: _test\.go, linters: [gosec] }

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [guildhall]
