# PortAudio needs C headers, so it is built in only where they are found. "make TAGS=" leaves it out.
TAGS ?= $(shell pkg-config --exists portaudio-2.0 2>/dev/null && [ "$$(go env CGO_ENABLED)" = 1 ] && echo portaudio)
# "make test RACE=1" adds the race detector.
RACEFLAG = $(if $(RACE),-race)
# No result is cached, because Go cannot see what the tests that build and run the daemon depend on.
# Most parallel tests wait, so more of them run at once than a small machine has cores.
GOTEST = go test -tags '$(TAGS)' -count 1 -parallel 4 -timeout 30m $(TESTFLAGS)
# Or else every program with the race detector sleeps for a second as it ends, and the tests start hundreds.
export GORACE ?= atexit_sleep_ms=0

# The tests that reach a sound card, which is all that the tag "portaudio" changes.
SOUND_PACKAGES = ./internal/hardware/audio ./internal/hardware/devices ./internal/driver/sound ./cmd/digid
SOUND_E2E = $(shell sed -n 's/^func \(Test[A-Za-z0-9_]*\).*/\1/p' internal/test/e2e/sound_test.go | paste -sd '|' -)

.PHONY: build test test-sound soak lint lint-sound bench cross dist clean

build:
	go build -tags '$(TAGS)' -o digid ./cmd/digid

# The race detector would slow the modem's sample loops down very much.
# The tests of its callers run it under the detector, with its one goroutine.
test:
	$(GOTEST) $(RACEFLAG) $$(go list ./... | grep -v '^digid/modem')
	$(GOTEST) ./modem/...

test-sound:
	$(GOTEST) $(RACEFLAG) $(SOUND_PACKAGES)
	$(GOTEST) $(RACEFLAG) -run '^($(SOUND_E2E))$$' ./internal/test/e2e

soak:
	go test -tags soak -timeout 30m -v ./internal/test/soak

lint:
	@unformatted=$$(gofmt -l .); [ -z "$$unformatted" ] || { echo "gofmt would change: $$unformatted"; exit 1; }
	go vet -tags '$(TAGS),soak' ./...
	golangci-lint run --build-tags '$(TAGS),soak' ./...
	luacheck --quiet .

lint-sound:
	go vet -tags '$(TAGS)' ./internal/hardware/audio
	golangci-lint run --build-tags '$(TAGS)' ./internal/hardware/audio

bench: build
	go test -run NONE -bench RuleCount ./internal/importer
	go run ./internal/test/bench/modem
	go run ./internal/test/bench/sdr
	go run ./internal/test/bench/daemon
	go run ./internal/test/bench/latency
	go run ./internal/test/bench/replay

# The plain build must compile for these systems too.
cross:
	@set -e; for target in linux/arm linux/arm64 windows/amd64 darwin/arm64; do \
	  echo "compiling for $$target"; \
	  CGO_ENABLED=0 GOARM=6 GOOS=$${target%/*} GOARCH=$${target#*/} go build -trimpath ./...; \
	done

# Archives and Debian packages, in dist/. "make dist TARGETS=armv6" builds only those.
dist:
	packaging/dist $(TARGETS)

clean:
	rm -rf digid dist
