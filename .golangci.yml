version: "2"
run:
  timeout: 30m
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/e911twin/e911twin]
linters:
  default: standard
  enable: [bodyclose, depguard, errorlint, exhaustive, gocognit, misspell, nilerr, revive, unconvert, unparam]
  exclusions:
    presets: [std-error-handling]
  settings:
    exhaustive:
      # A default case would hide a new member, so it does not count.
      default-signifies-exhaustive: false
      # Each receiver handles only a few of the many kinds of message and cause.
      ignore-enum-types: '(event|callevent|reflect|yaml[^.]*)\.Kind$|event\.Cause$|isup\.(MessageType|Cause)$|mlp\.Result$|token\.Type$'
      # These mark the end of their lists, and are not values.
      ignore-enum-members: '\.(Findings|Showns|Troubles|Effects)$'
    gocognit:
      min-complexity: 30
    misspell:
      ignore-rules: [rela, cellulaire]
    depguard:
      rules:
        proto-is-the-base:
          files: ["**/proto/**", "!$test"]
          deny:
            - {pkg: github.com/e911twin/e911twin/services, desc: imports point toward proto}
            - {pkg: github.com/e911twin/e911twin/workflows, desc: imports point toward proto}
            - {pkg: github.com/e911twin/e911twin/loadtest, desc: imports point toward proto}
        internal-serves-the-layers:
          files: ["${base-path}/internal/**", "!$test"]
          deny:
            - {pkg: github.com/e911twin/e911twin/services, desc: internal is shared by the layers and imports only proto}
            - {pkg: github.com/e911twin/e911twin/workflows, desc: internal is shared by the layers and imports only proto}
            - {pkg: github.com/e911twin/e911twin/loadtest, desc: internal is shared by the layers and imports only proto}
        services-below-workflows:
          files: ["**/services/**", "!$test"]
          deny:
            - {pkg: github.com/e911twin/e911twin/workflows, desc: imports point toward proto}
            - {pkg: github.com/e911twin/e911twin/loadtest, desc: imports point toward proto}
        workflows-below-loadtest:
          files: ["**/workflows/**", "!$test"]
          deny:
            - {pkg: github.com/e911twin/e911twin/loadtest, desc: imports point toward proto}
        temporal-server-stays-in-infra:
          files: ["!**/cmd/e911twin-infra/**"]
          deny:
            - {pkg: go.temporal.io/server, desc: linking the server adds minutes to every build}
        pure:
          files:
            - "**/proto/**"
            - "**/internal/model/**"
            - "**/services/*.go"
            - "**/services/{trunk,msc,tandem,ali,mpc,psap,impair,replica,distributor,alifeed}/*.go"
            - "**/workflows/{lifecycle,cutover}/*.go"
            - "**/loadtest/{erlang,traffic,sim,tally}/*.go"
            - "!$test"
          deny:
            - {pkg: github.com/nats-io, desc: both engines host this package}
            - {pkg: go.temporal.io, desc: both engines host this package}
            - {pkg: database/sql, desc: both engines host this package}
            - {pkg: net/http, desc: both engines host this package}
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
