# Static binaries, and one build cache for every target.
export CGO_ENABLED := 0

LINT := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

.PHONY: build demo test lint proto bench bench-live soak

# The first build takes about 8 minutes on two cores, nearly all of it for the Temporal server.
build:
	go build -o bin/ ./cmd/...

demo: build
	bin/e911twin run examples/ontario.yaml --live --load 20 --calls 20 --speed 30 --ladder 1
	bin/e911twin run examples/ontario.yaml

# Packages take turns, since live tests keep real time.
test: build
	go test -p 1 -timeout 40m ./...

lint:
	go vet ./...
	go run $(LINT) run ./...

proto:
	GOBIN=$(CURDIR)/bin go install google.golang.org/protobuf/cmd/protoc-gen-go
	cd proto && PATH="$(CURDIR)/bin:$$PATH" go run github.com/bufbuild/buf/cmd/buf@v1.75.0 generate

# The simulator beside SimPy and ns-3. PARTS may also name cores, memory and province.
PARTS ?= peers
bench:
	go build -o bin/ ./cmd/e911twin
	bench/run.py $(PARTS)

# RATE calls a second for a minute, through real processes.
RATE ?= 20
bench-live: build
	bin/e911twin run bench/live.yaml --live --load $(RATE) --duration 60s

# Random networks under random faults.
soak:
	go test ./loadtest/sim -run TestRandomNetworks -timeout 0 -networks 100000
