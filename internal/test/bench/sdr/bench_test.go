package main

import (
	"os/exec"
	"path/filepath"
	"testing"

	"digid/internal/test/testenv"
)

func TestMistakesAreToldApart(t *testing.T) {
	sent, output := map[string]bool{"a": true, "b": true, "c": true}, "b\nx\nb\na\nx\n"
	if unsent, twice := mistakes(sent, output); unsent != 2 || twice != 1 || found(sent, output) != 2 {
		t.Errorf("%d false, %d twice, %d found", unsent, twice, found(sent, output))
	}
}

// Given strong signals, the peer must hear every packet: otherwise a low score would be the FM receiver's fault.
func TestAtestHearsStrongSignals(t *testing.T) {
	atest, audio := testenv.Program(t, "atest", "direwolf"), filepath.Join(t.TempDir(), "audio.wav")
	scene, sent, err := condition{fill: func(t *traffic, n int) { t.inTurn(n, func() { t.send(0, 25, 0) }) }}.scene(1, 3)
	if err == nil {
		err = record(scene, audio+".cu8", audio)
	}
	if err != nil {
		t.Fatal(err)
	}
	if output, err := exec.Command(atest, audio).Output(); err != nil || found(sent, string(output)) != 3 {
		t.Errorf("%v\n%s", err, output)
	}
}
