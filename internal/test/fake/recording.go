package fake

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"digid/internal/test/testenv"
)

// Recording returns Dire Wolf's audio of a packet, and a second of silence in which the channel clears.
func Recording(t testing.TB, packet string) []byte {
	dir := t.TempDir()
	generate := exec.Command(testenv.Program(t, "gen_packets", "direwolf"), "-o", "packet.wav", "-")
	generate.Dir, generate.Stdin = dir, strings.NewReader(packet)
	if output, err := generate.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	audio, err := os.ReadFile(filepath.Join(dir, "packet.wav"))
	if err != nil {
		t.Fatal(err)
	}
	return append(audio, make([]byte, 2*44100)...)
}
