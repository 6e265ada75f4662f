# Flags for `make run` go in ARGS, as in: make run ARGS='--minute 1s'
ARGS ?=

.PHONY: run sandbox contracts demo build test bench lint generate check-generated

run: build
	@exec bin/guildhall serve $(ARGS)

sandbox: build
	@exec bin/guildhall sandbox $(ARGS)

demo: build
	@bin/guildhall demo

build:
	@test -e bin/guildhall || echo 'Building. The first build includes the Temporal server and takes some minutes.'
	go build -o bin/guildhall ./cmd/guildhall

# The build compiles on every core. Packages then run one at a time, since several start
# their own Postgres and Temporal and wait on real timers. `make lint` does the vetting.
test: build
	go test -vet=off -p 1 -timeout 15m ./...

# Run it on an idle machine. `make bench ARGS=--help` lists its parts.
bench: build
	go run ./cmd/bench $(ARGS)

lint: bin/golangci-lint
	go vet ./...
	bin/golangci-lint run

# The linter has a module of its own, so that its dependencies cannot raise Temporal's.
bin/golangci-lint: tools/go.mod
	go build -C tools -o ../$@ github.com/golangci/golangci-lint/v2/cmd/golangci-lint

generate: build
	bin/guildhall openapi > openapi/openapi.json

# Needs Node.js. What it writes is committed, so nothing else does.
contracts:
	cd contracts && npm ci --ignore-scripts --no-audit --no-fund
	node contracts/compile.js | go run ./contracts/bind > contracts/bindings.tmp
	mv contracts/bindings.tmp internal/chain/bindings/bindings.go
	node contracts/vector.js > internal/chain/testdata/vector.json

check-generated: build
	@bin/guildhall openapi | diff -u openapi/openapi.json - || { echo 'openapi/ is out of date: run make generate'; exit 1; }
	go mod tidy -diff
