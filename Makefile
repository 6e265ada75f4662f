# Flags go in ARGS, as in: make run ARGS='--minute 1s'
ARGS ?=
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo unknown)
FUZZTIME ?= 20s

# Go's tools spend much of a cold build collecting garbage. This trades memory for time.
GO := GOGC=$(or $(GOGC),300) go
NODE_TOOLS := $(patsubst %,tools/%/node_modules/.package-lock.json,openapi protocols)
STAMP = -X guildhall/internal/platform/version.release=$(VERSION)
ARCHIVE = guildhall-$(VERSION)-$(shell go env GOOS)-$(shell go env GOARCH)

.PHONY: run sandbox demo build install dist dist-guild test test-quick tools race fuzz chaos bench lint generate contracts check-generated

run: build
	@exec bin/guildhall serve $(ARGS)

sandbox: build
	@exec bin/guildhall sandbox $(ARGS)

demo: build
	@bin/guildhall demo

build:
	@test -e bin/guildhall || echo 'Building. The first build includes the Temporal server and takes some minutes.'
	$(GO) build -ldflags=-w -o bin/ ./cmd/guildhall ./cmd/guild

# Into GOBIN, or else GOPATH/bin.
install:
	$(GO) install -ldflags='-w $(STAMP)' ./cmd/guildhall ./cmd/guild

# Static, and with no paths of this machine in it, so it shares nothing with other builds. Set GOOS and GOARCH to cross-compile.
dist: dist-guild
	rm -rf dist/$(ARCHIVE)
	CGO_ENABLED=0 $(GO) build -trimpath -ldflags='-s -w $(STAMP)' -o dist/$(ARCHIVE)/ ./cmd/guildhall ./cmd/guild
	cp -R README.md docs examples openapi dist/$(ARCHIVE)/
	chmod -R a+rX dist/$(ARCHIVE)
	tar -czf dist/$(ARCHIVE).tar.gz -C dist $(ARCHIVE)

# guild alone, for the machines that only work or post.
GUILD_TARGETS ?= linux-amd64 linux-arm64 darwin-amd64 darwin-arm64 windows-amd64 windows-arm64

dist-guild:
	for target in $(GUILD_TARGETS); do \
		GOOS=$${target%-*} GOARCH=$${target#*-} CGO_ENABLED=0 $(GO) build -trimpath -ldflags='-s -w $(STAMP)' \
			-o dist/guild-$(VERSION)-$$target/ ./cmd/guild || exit; done

# The build compiles on every core. Packages then run one at a time, since several start
# their own Postgres and Temporal and wait on real timers. `make lint` does the vetting.
test: build
	$(GO) test -vet=off -p 1 -timeout 30m ./...
	@{ command -v chromium || command -v chromium-browser || command -v google-chrome; } >/dev/null || echo 'SKIPPED the browser tests: install Chromium.'
	@command -v jq >/dev/null && command -v curl >/dev/null || echo "SKIPPED the guides' examples: install curl and jq."
	@command -v pkill >/dev/null || echo "SKIPPED a test of a killed worker: install pkill."
	@ls $(NODE_TOOLS) >/dev/null 2>&1 || echo "SKIPPED Redocly's lint, the generated client, and the official A2A and MCP clients: install Node.js and run make tools."

# Everything that needs no Temporal server, and so does not wait for one to be built.
test-quick:
	$(GO) test -vet=off $$(go list -f '{{if or .TestGoFiles .XTestGoFiles}}{{.ImportPath}}{{end}}' ./... \
		| grep -Ev '^guildhall/(e2e|cmd/guildhall|internal/platform/temporal)(/|$$)')

tools: $(NODE_TOOLS)

tools/%/node_modules/.package-lock.json: tools/%/package-lock.json
	cd tools/$* && npm ci --ignore-scripts --no-audit --no-fund

# None of these links the Temporal server, which takes very long to build with the detector.
race: build
	$(GO) test -race -vet=off -p 1 ./client ./cmd/guild/... ./e2e/crowd ./store ./internal/platform/webhook ./workflows/relay ./workflows \
		./internal/platform/wake ./internal/service/waiting

fuzz:
	@grep -r --include='*_test.go' -o '^func Fuzz[A-Za-z]*' . | while IFS=: read -r file name; do \
		go test -vet=off -run '^$$' -fuzz "^$${name#func }$$" -fuzztime $(FUZZTIME) "$$(dirname $$file)" || exit; done

chaos: build
	go run ./e2e/chaos/run $(ARGS)

# Run it on an idle machine. `make bench ARGS=--help` lists its parts.
bench: build
	go run ./e2e/bench $(ARGS)

lint: bin/golangci-lint
	$(GO) vet ./...
	GOOS=windows $(GO) vet ./cmd/guild/...
	GOOS=darwin $(GO) vet ./cmd/guild/...
	GOGC=300 bin/golangci-lint run

# The linter has a module of its own, so that its dependencies cannot raise Temporal's.
bin/golangci-lint: tools/go.mod
	$(GO) build -C tools -ldflags='-s -w' -o ../$@ github.com/golangci/golangci-lint/v2/cmd/golangci-lint

generate: build
	bin/guildhall openapi --dir openapi

# Needs Node.js. What it writes is committed, so nothing else does.
contracts:
	cd contracts && npm ci --ignore-scripts --no-audit --no-fund
	node contracts/compile.js | go run ./contracts/bind > contracts/bindings.tmp
	mv contracts/bindings.tmp internal/platform/chain/bindings/bindings.go
	node contracts/vector.js > internal/platform/chain/testdata/vector.json

check-generated: build
	@rm -rf bin/openapi && bin/guildhall openapi --dir bin/openapi
	@diff -ru openapi bin/openapi || { echo 'openapi/ is out of date: run make generate'; exit 1; }
	go mod tidy -diff
