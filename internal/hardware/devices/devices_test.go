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
