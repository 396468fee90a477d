# PortAudio needs C headers, so it is built in only where they are found. "make TAGS=" leaves it out.
TAGS ?= $(shell pkg-config --exists portaudio-2.0 2>/dev/null && [ "$$(go env CGO_ENABLED)" = 1 ] && echo portaudio)
# "make test RACE=1" adds the race detector.
TESTFLAGS += $(if $(RACE),-race) -timeout 30m

.PHONY: build test soak lint bench cross dist clean

build:
	go build -tags '$(TAGS)' -o digid ./cmd/digid

test:
	go test -tags '$(TAGS)' $(TESTFLAGS) ./...

soak:
	go test -tags soak -timeout 30m -v ./internal/test/soak

lint:
	@unformatted=$$(gofmt -l .); [ -z "$$unformatted" ] || { echo "gofmt would change: $$unformatted"; exit 1; }
	go vet -tags '$(TAGS),soak' ./...
	golangci-lint run --build-tags '$(TAGS),soak' ./...
	luacheck --quiet .

bench: build
	go test -run NONE -bench RuleCount ./internal/importer
	go run ./internal/test/bench/modem
	go run ./internal/test/bench/daemon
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
