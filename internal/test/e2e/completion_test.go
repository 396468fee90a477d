//go:build unix

package e2e

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/creack/pty"

	"digid/internal/test/fake"
	"digid/internal/test/stationtest"
	"digid/internal/test/testenv"
)

// TestCompletionInRealShells types a line with tabs in it at a terminal, then has the shell write what became of it.
func TestCompletionInRealShells(t *testing.T) {
	t.Parallel()
	for _, shell := range []struct{ name, options, setup string }{
		{"bash", "--norc", "source <(digid completion bash)"},
		{"zsh", "-f", "bindkey -e; autoload compinit; compinit -D -u; source <(digid completion zsh)"},
		{"fish", "--no-config", "digid completion fish | source"},
	} {
		t.Run(shell.name, func(t *testing.T) {
			t.Parallel()
			dir := stationtest.Folder(t, map[string]string{"hilltop.toml": ""})
			cmd := exec.Command(testenv.Program(t, shell.name, shell.name), shell.options)
			cmd.Dir = dir
			cmd.Env = []string{"TERM=dumb", "HOME=" + t.TempDir(), "PATH=" + filepath.Dir(digid) + ":" + os.Getenv("PATH")}
			terminal, err := pty.Start(cmd)
			check(t, err)
			defer func() { _, _, _ = cmd.Process.Kill(), cmd.Wait(), terminal.Close() }()
			go func() { _, _ = io.Copy(io.Discard, terminal) }()
			enter := func(keys, file string) string {
				_, err := io.WriteString(terminal, keys+"\n")
				check(t, err)
				var text []byte
				fake.Eventually(t, "the shell's answer to "+keys, func() bool {
					text, _ = os.ReadFile(filepath.Join(dir, file))
					return strings.HasSuffix(string(text), "\n")
				})
				return string(text)
			}
			enter(shell.setup+"; echo >ready", "ready")
			const ctrlA = "\x01"
			got := enter("digid calib\t--to\tsp\t-c hill\t--tone=alt\t--config=hill\t>line"+ctrlA+"echo ", "line")
			if want := "digid calibrate --tone space -c hilltop.toml --tone=alternating --config=hilltop.toml\n"; got != want {
				t.Errorf("the line became %q, not %q", got, want)
			}
		})
	}
}
