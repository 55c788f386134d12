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
  enable: [bodyclose, depguard, errorlint, exhaustive, forbidigo, gocognit, misspell, nilerr, revive, unconvert, unparam]
  exclusions:
    presets: [std-error-handling]
    rules:
      # Only the pure packages, which the depguard rule "pure" also lists, may not read the system's clock.
      - linters: [forbidigo]
        path-except: '^(proto/|internal/model/|services/[^/]+$|services/(trunk|msc|tandem|ali|mpc|psap|impair|replica|distributor|alifeed|ecrf|lis)/[^/]+$|workflows/(lifecycle|cutover)/[^/]+$|loadtest/(erlang|traffic|sim|tally)/[^/]+$)'
      # clock.Wall is how the live engine converts real time to model time.
      - linters: [forbidigo]
        path: '_test\.go$|^internal/model/clock/clock\.go$'
      # These load and save a scenario's files.
      - linters: [depguard]
        path: '^internal/model/(scenario/load|scenario/save|network/build_boundaries)\.go$'
        text: "import 'os' "
      # These only split and join addresses.
      - linters: [depguard]
        path: '^(proto/sipmsg/target|internal/model/network/sip_outside|internal/model/scenario/outside)\.go$'
        text: "import 'net' "
  settings:
    exhaustive:
      # A default case would hide a new member, so it does not count.
      default-signifies-exhaustive: false
      # Each receiver handles only a few of the many kinds of message and cause.
      ignore-types: '(event|callevent|reflect|yaml[^.]*)\.Kind$|event\.Cause$|isup\.(MessageType|Cause)$|mlp\.Result$|sipmsg\.Status$|token\.Type$'
      # These mark the end of their lists, and are not values.
      ignore-constants: '\.(Findings|Showns|Troubles|Effects)$'
    forbidigo:
      forbid:
        - pattern: '^time\.(Now|Since|Until|Sleep|After|AfterFunc|Tick|NewTimer|NewTicker)$'
          msg: both engines host this package, so it takes the time from its host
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
        console-and-commands-on-top:
          files: ["!${base-path}/cmd/**", "!${base-path}/console/**", "!$test"]
          deny:
            - {pkg: github.com/e911twin/e911twin/console, desc: imports point toward proto}
            - {pkg: github.com/e911twin/e911twin/cmd, desc: imports point toward proto}
        temporal-server-stays-in-infra:
          files: ["!**/cmd/e911twin-infra/**"]
          deny:
            - {pkg: go.temporal.io/server, desc: linking the server adds minutes to every build}
        pure:
          files:
            - "**/proto/**"
            - "**/internal/model/**"
            - "**/services/*.go"
            - "**/services/{trunk,msc,tandem,ali,mpc,psap,impair,replica,distributor,alifeed,ecrf,lis}/*.go"
            - "**/workflows/{lifecycle,cutover}/*.go"
            - "**/loadtest/{erlang,traffic,sim,tally}/*.go"
            - "!$test"
          deny:
            - {pkg: github.com/nats-io, desc: both engines host this package}
            - {pkg: go.temporal.io, desc: both engines host this package}
            - {pkg: database/sql, desc: both engines host this package}
            - {pkg: net/http, desc: both engines host this package}
            - {pkg: net$, desc: both engines host this package}
            - {pkg: os, desc: both engines host this package}
            - {pkg: math/rand, desc: random draws come from internal/model/draw}
            - {pkg: crypto/rand, desc: random draws come from internal/model/draw}
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
