# make test-go        the Go modules' tests under the race detector, and the package's under cgocheck2; no broker
# make test-kafka     real consumers on a real broker, which it fetches, starts and stops; needs Java 17 and Maven
# make lint-go        gofmt, go vet, tidy modules, and the manual's Go programs
# make failover       starts three replicas of a pool, and kills the leader
# make bench-go, bench-kafka, bench-replication
# They need Go 1.26 and pkg-config, and use a copy of the library that they install below target/.

GO ?= go
GO_MODULES := bindings/go bindings/go/kafka bindings/go/replica examples-go
GO_PREFIX := $(TARGET)/go-prefix
GO_LIBRARY := PKG_CONFIG_PATH="$(GO_PREFIX)/lib/pkgconfig" LD_LIBRARY_PATH="$(GO_PREFIX)/lib"
# Go's cache cannot see that the library has changed, so no result is taken from it. Vetting is lint-go's job.
GO_TEST := $(GO) test -count=1 -vet=off
GO_BENCH := $(GO_TEST) -run '^$$' -bench

.PHONY: go-library test-go test-kafka lint-go failover bench-go bench-kafka bench-replication

bench: bench-go bench-kafka bench-replication

go-library:
	@$(MAKE) -s install PREFIX="$(GO_PREFIX)" LIBDIR=lib INCLUDEDIR=include DESTDIR= LDCONFIG=true

test-go: go-library
	for module in $(GO_MODULES); do (cd $$module && $(GO_LIBRARY) $(GO_TEST) -race ./...) || exit 1; done
	cd bindings/go && $(GO_LIBRARY) GOEXPERIMENT=cgocheck2 $(GO_TEST) .

test-kafka: go-library
	cd bindings/go/kafka && $(GO_LIBRARY) sh broker/run.sh $(GO_TEST) -race -v -run Broker .

# With -race, vet and the tests share all that they compile.
lint-go: go-library
	! gofmt -l bindings/go examples-go | grep .
	for module in $(GO_MODULES); do \
		(cd $$module && $(GO) mod tidy -diff && $(GO_LIBRARY) $(GO) vet -race ./...) || exit 1; done
	cd bindings/go/kafka && $(GO_LIBRARY) sh $(CURDIR)/tests/install/go.manual.sh $(CURDIR)/docs/kafka.md
	cd bindings/go/replica && $(GO_LIBRARY) sh $(CURDIR)/tests/install/go.manual.sh $(CURDIR)/docs/replication.md

failover: go-library
	@cd bindings/go/replica && $(GO_LIBRARY) $(GO) run ./cmd/replicated-pool demo

bench-go: go-library
	cd bindings/go && $(GO_LIBRARY) $(GO_BENCH) . -count=5 .

bench-kafka: go-library
	cd bindings/go/kafka && $(GO_LIBRARY) $(GO_BENCH) . -benchtime 1x -timeout 30m .

bench-replication: go-library
	cd bindings/go/replica && $(GO_LIBRARY) $(GO_BENCH) 'Calls|Sync' -benchtime 2s -count=3 ./cmd/replicated-pool
	cd bindings/go/replica && $(GO_LIBRARY) $(GO_BENCH) Failover -benchtime 20x ./cmd/replicated-pool
