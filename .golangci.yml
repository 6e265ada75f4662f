version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - depguard
    - errorlint
    - forbidigo
    - gocritic
    - gosec
    - lll
    - misspell
    - nilerr
    - nolintlint
    - revive
    - testifylint
    - unconvert
    - usestdlibvars
  settings:
    depguard:
      # Imports run one way: cmd, then api, activities and workflows, then service, then store and platform, then
      # domain. Each rule names what a layer may import of ours, so a new package is refused until it has a place.
      rules:
        domain-is-pure:
          files: ["**/internal/domain/**", "!$test", "!**/coretest/**"]
          list-mode: strict
          # Only what computes. Nothing here reaches a file, a socket, a log or a chain.
          allow:
            - guildhall/internal/domain/
            - bytes$
            - cmp$
            - crypto/ed25519$
            - crypto/rsa$
            - crypto/x509$
            - encoding/
            - errors$
            - fmt$
            - io$
            - maps$
            - math$
            - math/big$
            - net/mail$
            - net/url$
            - reflect$
            - regexp$
            - regexp/syntax$
            - slices$
            - strconv$
            - strings$
            - time$
            - unicode
            - github.com/decred/dcrd/dcrec/secp256k1/v4 # recovers a signer
            - github.com/go-jose/go-jose/v4 # parses a sealed text
            - github.com/robfig/cron/v3 # only its parser and its calendar
            - github.com/santhosh-tekuri/jsonschema/v6 # checks a result, and is given no loader
            - github.com/shopspring/decimal
            - go.yaml.in/yaml/v4
            - golang.org/x/crypto/sha3
            - golang.org/x/text/cases
            - golang.org/x/text/unicode/norm
        core:
          files: ["**/internal/domain/core/*.go", "!$test"]
          list-mode: lax
          deny: [{ pkg: guildhall/, desc: core is at the bottom }]
        below-market:
          files: ["**/internal/domain/{identity,ledger,messaging,payment,profile}/**", "!$test"]
          list-mode: lax
          deny: [{ pkg: guildhall/internal/domain/market, desc: market imports this package }]
        below-plan:
          files: ["**/internal/domain/{identity,ledger,market,messaging,payment,profile}/**", "!$test"]
          list-mode: lax
          deny: [{ pkg: guildhall/internal/domain/plan, desc: plan is at the top of the domain }]
        apart-from-community:
          files:
            - "**/internal/domain/{identity,ledger,market,messaging,payment,plan,profile}/**"
            - "**/internal/service/{ledger,market,payment,plan}/**"
          list-mode: lax
          deny:
            - { pkg: guildhall/internal/domain/community, desc: the market does not know the community }
            - { pkg: guildhall/internal/service/community, desc: the market does not know the community }
        store:
          files: ["**/store/**", "!$test"]
          list-mode: lax
          deny: [{ pkg: guildhall/, desc: the store knows only the domain }]
          allow: [guildhall/internal/domain/]
        platform:
          files: ["**/internal/platform/**", "!$test"]
          list-mode: lax
          deny: [{ pkg: guildhall/, desc: imports run one way }]
          allow: [guildhall/internal/domain/, guildhall/internal/platform/, guildhall/store]
        service:
          files: ["**/internal/service/**", "!$test"]
          list-mode: lax
          deny: [{ pkg: guildhall/, desc: imports run one way }]
          allow:
            - guildhall/internal/domain/
            - guildhall/internal/platform/
            - guildhall/internal/service/
            - guildhall/store
        workflows:
          files: ["**/workflows/*.go", "!$test"]
          list-mode: lax
          deny: [{ pkg: guildhall/, desc: a workflow reaches the world through activities }]
          allow: [guildhall/internal/domain/]
        relay:
          files: ["**/workflows/relay/**", "!$test"]
          list-mode: lax
          deny: [{ pkg: guildhall/, desc: imports run one way }]
          allow:
            - guildhall/internal/domain/
            - guildhall/internal/platform/
            - guildhall/store
            - guildhall/workflows$
        activities:
          files: ["**/activities/**", "!$test"]
          list-mode: lax
          deny: [{ pkg: guildhall/, desc: go through a service }]
          allow: [guildhall/internal/domain/, guildhall/internal/service, guildhall/workflows$]
        api:
          files: ["**/api/**", "!$test"]
          list-mode: lax
          deny: [{ pkg: guildhall/, desc: no API imports another or the store }]
          allow:
            - guildhall/api$
            - guildhall/api/body
            - guildhall/api/planview
            - guildhall/api/taskview
            - guildhall/internal/domain/
            - guildhall/internal/platform/
            - guildhall/internal/service
        client:
          files: ["**/client/**", "!$test"]
          list-mode: strict
          allow: [$gostd]
        guild:
          files: ["**/cmd/guild/**", "!$test"]
          list-mode: lax
          deny: [{ pkg: guildhall/, desc: guild uses only the public API }]
          allow:
            - guildhall/client
            - guildhall/cmd/guild/
            - guildhall/internal/platform/internet
            - guildhall/internal/platform/local
            - guildhall/internal/platform/version
        cmd:
          files: ["**/cmd/**", "!$test"]
          list-mode: lax
          deny: [{ pkg: guildhall/e2e, desc: the program holds no test tooling }]
    forbidigo:
      forbid:
        - { pattern: '^time\.(Now|Since|Until|Sleep|After|Tick|NewTimer)$', msg: the domain is given the time }
        - { pattern: '^market\.Job$', msg: an API renders from a market.View }
    gosec:
      excludes:
        - G101 # takes the names of headers and error codes for credentials
        - G117 # replies that show a secret once are meant to hold it
        - G304 # paths come from the operator's own flags
    lll: { line-length: 120, tab-width: 4 }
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
      - { text: the domain is given the time, path-except: ^internal/domain/, linters: [forbidigo] }
      - { text: an API renders from, path-except: ^api/, linters: [forbidigo] }
      - { text: an API renders from, path: deprecated\.go$, linters: [forbidigo] }
      # Go has no way to break a struct tag.
      - { source: ' `\w+:".*"`$', linters: [lll] }
      # A policy minute is a duration, not a count of minutes.
      - { text: "time-naming.*Minute", linters: [revive] }
      # Tests run programs and use seeded randomness on purpose.
      - { path: _test\.go, linters: [gosec] }

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [guildhall]
