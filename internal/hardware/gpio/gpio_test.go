package gpio

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestMissingChipIsNamed(t *testing.T) {
	pin := Pin{Chip: filepath.Join(t.TempDir(), "gpiochip9"), Line: 17}
	_, err := System{}.Output(pin, false)
	if err == nil || !strings.Contains(err.Error(), "gpiochip9 line 17") {
		t.Fatalf("got %v, want an error that names the line", err)
	}
}

func TestFakeLineHasOneHolderAndAPolarity(t *testing.T) {
	var board Fake
	pin := Pin{Line: 4, ActiveLow: true}
	out, err := board.Output(pin, false)
	if err != nil || !board.High(pin) {
		t.Fatalf("an active-low output that is off must be high; error %v", err)
	}
	if _, err := board.Input(Pin{Chip: DefaultChip, Line: 4}); err == nil {
		t.Fatal("a held line was handed out again")
	}
	if out.Close() != nil || out.Set(true) == nil {
		t.Fatal("a closed line can still be set")
	}
	in, err := board.Input(pin)
	if err != nil {
		t.Fatal(err)
	}
	board.Drive(pin, false)
	if on, err := in.Get(); err != nil || !on {
		t.Fatalf("a low active-low input reads %v, %v", on, err)
	}
}
