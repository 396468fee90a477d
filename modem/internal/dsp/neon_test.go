//go:build linux && !arm64

package dsp

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"digid/internal/test/testenv"
)

func TestNEONUnderEmulation(t *testing.T) {
	qemu := testenv.Program(t, "qemu-aarch64", "qemu-user")
	// With -trimpath, "make cross" finds the standard library for this processor already compiled.
	cmd := exec.Command("go", "test", "-trimpath", "-exec", qemu, "-vet=off", "-v", "-run", "^TestKernel", ".")
	cmd.Env = append(os.Environ(), "GOARCH=arm64", "CGO_ENABLED=0", "GOFLAGS=")
	out, err := cmd.CombinedOutput()
	if err != nil || !strings.Contains(string(out), "--- PASS: TestKernelQuad") {
		t.Fatalf("%v\n%s", err, out)
	}
}
