package devices

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"digid/internal/hardware/audio"
	"digid/internal/hardware/gpio"
)

func TestEachDeviceComesWithItsLines(t *testing.T) {
	got := Inventory{
		Cards: audio.Cards{
			{ID: "Headphones", Name: "Headphones", Capture: -1},
			{Number: 1, ID: "Device", Name: "USB Audio Device", Detail: "C-Media\x1b[2J", Hidraw: "/dev/hidraw0"},
		},
		Named:  []audio.Device{{Name: "sdr", Records: true}},
		Serial: []string{"COM3"},
		Chips:  []gpio.Chip{{Name: "gpiochip4", Label: "pinctrl", Lines: 54}},
	}.String()
	for _, want := range []string{
		`output = "Headphones"`, `device = "USB Audio Device"`, "C-Media?[2J", `input = "sdr"`, `device = "COM3"`,
		`ptt = "cm108"`, `ptt_device = "COM3"`, `ptt_device = "gpiochip4"`, "0 to 53",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("no %s in\n%s", want, got)
		}
	}
}

func TestTheListingAndTheUdevRuleKnowTheSameChips(t *testing.T) {
	rules, err := os.ReadFile("../../../packaging/70-digid.rules")
	if err != nil {
		t.Fatal(err)
	}
	for id, name := range map[string]string{"0d8c:013c": "C-Media", "0c76:1607": "compatible", "1209:7388": "AIOC", "1209:0001": "does not know"} {
		listing := Inventory{Cards: audio.Cards{{Hidraw: "/dev/hidraw0", USB: id}}}.String()
		vendor := `ATTRS{idVendor}=="` + id[:4] + `", `
		ruled := strings.Contains(string(rules), vendor+"GROUP") || strings.Contains(string(rules), vendor+`ATTRS{idProduct}=="`+id[5:]+`"`)
		if !strings.Contains(listing, name) || ruled == strings.Contains(listing, "does not know") {
			t.Errorf("%s has a rule: %v, and is listed as\n%s", id, ruled, listing)
		}
	}
}

func TestSerialPortsAreRealAndHaveStableNames(t *testing.T) {
	root := t.TempDir()
	for path, text := range map[string]string{
		"sys/class/tty/ttyS0/device": "", "sys/class/tty/ttyS0/type": "4\n",
		"sys/class/tty/ttyS1/device": "", "sys/class/tty/ttyS1/type": "0\n",
		"sys/class/tty/ttyUSB0/device": "", "sys/class/tty/tty1/dev": "", "dev/serial/by-id/none": "",
	} {
		path = filepath.Join(root, path)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Symlink("../../ttyUSB0", filepath.Join(root, "dev/serial/by-id/usb-CP2102N-port0")); err != nil {
		t.Fatal(err)
	}
	if got, want := linuxSerialPorts(root), []string{"/dev/serial/by-id/usb-CP2102N-port0", "/dev/ttyS0"}; !slices.Equal(got, want) {
		t.Fatalf("got %q, want %q", got, want)
	}
}
