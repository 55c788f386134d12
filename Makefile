# Static binaries, and one build cache for every target and every checkout.
export CGO_ENABLED := 0
export GOFLAGS := $(shell go env GOFLAGS) -trimpath

LINT := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

.PHONY: build simulator servers optimised check compatibility docs dist images drills demo test lint proto pgo bench bench-live bench-sip bench-records soak

# Most of a first build is the Temporal server in e911twin-infra, which only live networks need.
build: simulator servers

servers:
	go build -o bin/ ./cmd/e911twin-infra

simulator:
	go build -o bin/ ./cmd/e911twin

# The profile-guided build that releases ship. It compiles every dependency again.
optimised:
	go build -pgo cmd/e911twin/release.pgo -o bin/ ./cmd/e911twin

demo: simulator
	@scripts/demo.sh

# The quick tests, for before each commit. They leave out servers, browsers and long simulations.
check:
	go run ./internal/stylecheck
	test -z "$$(gofmt -l .)" || { gofmt -l .; exit 1; }
	go test -short $$(go list ./... | grep -v e911twin-infra)

# Packages take turns, since live tests keep real time.
test: build
	go test -p 1 -timeout 40m ./...
	$(MAKE) drills

# The container drills are a module of their own. Go cannot tell when their images have changed.
drills: build
	go test -C deploy/drills -count 1 -timeout 20m ./...

compatibility:
	.ci/api-compatibility

lint:
	go run ./internal/stylecheck
	go vet ./...
	go run $(LINT) run ./...
	cd deploy/drills && go vet ./... && go run $(LINT) run ./...

# The schema, the reference pages and the Compose file are written from the code.
docs:
	go test ./cmd/e911twin -count 1 -run TestGeneratedFilesAreCurrent -rewrite

images: build
	deploy/images.sh

# Each new platform compiles the Temporal server again.
PLATFORMS ?= linux/amd64 darwin/arm64 windows/amd64
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
DIST ?= dist
dist:
	deploy/dist.sh "$(DIST)" "$(VERSION)" $(PLATFORMS)

proto:
	GOBIN=$(CURDIR)/bin go install google.golang.org/protobuf/cmd/protoc-gen-go
	cd proto && PATH="$(CURDIR)/bin:$$PATH" go run github.com/bufbuild/buf/cmd/buf@v1.75.0 generate

# The profile that guides the compiler. Take it again after a change to the call path.
# Routing by location is left out: its samples are mostly the garbage collector's, and with them voice-only is 5% slower.
pgo:
	go test ./loadtest/sim -trimpath -o /tmp/e911twin-sim.test -c
	cd loadtest/sim && /tmp/e911twin-sim.test -test.run '^$$' -test.bench 'Call/(bench|voice|ontario)' -test.benchtime 8000000x -test.cpuprofile ../../cmd/e911twin/release.pgo
	rm /tmp/e911twin-sim.test

# The simulator beside SimPy and ns-3. PARTS may also name answers, cores, memory and province, or be all.
# BESIDE names another e911twin to measure in turn with this one.
PARTS ?= peers
bench: optimised
	bench/run.py $(PARTS) $(if $(BESIDE),--beside $(BESIDE))

# Ten minutes each of `run --live` at 50 calls a second and `up` at 40. BESIDE names another e911twin to measure too,
# with its own e911twin-infra beside it. MODES may also name state, which is `up --temporal-state`.
MODES ?= run up
bench-live: build
	bench/live.py $(MODES) $(if $(RATE),--rate $(RATE)) $(if $(DIAL),--seconds $(DIAL)) $(if $(BESIDE),--beside $(BESIDE))

# Two minutes of calls from SIPp, through a live network, to another SIPp, at 20 a second.
bench-sip: build
	bench/sip.py $(if $(RATE),--rate $(RATE)) $(if $(DIAL),--seconds $(DIAL))

# Files of up to 500,000 records, loaded into SQLite and PostgreSQL.
bench-records:
	go test ./cmd/e911twin -run '^$$' -bench RecordsLoad -benchtime 1x -timeout 0

# Random networks under random faults.
soak:
	go test ./loadtest/sim -run TestRandomNetworks -timeout 0 -networks 100000
