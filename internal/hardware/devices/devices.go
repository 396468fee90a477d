// Package devices lists the hardware that a port can use, each with its lines for the configuration.
package devices

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"go.bug.st/serial"

	"digid/internal/hardware/audio"
	"digid/internal/hardware/gpio"
	"digid/internal/hardware/ptt"
)

// Inventory is what is plugged into a machine.
type Inventory struct {
	Cards audio.Cards
	// Named are the devices that the sound system offers beside the cards.
	Named   []audio.Device
	Serial  []string
	Chips   []gpio.Chip
	Dongles []Dongle
	// Beside has, by the number of a card, the serial port that seems to be in the same case.
	Beside map[int]string
}

// Scan looks at this machine. It opens no serial port, since that can key a radio.
// The error says what could not be listed; the rest is good.
func Scan(ctx context.Context) (Inventory, error) {
	named, soundErr := audio.ListDevices(ctx)
	serials, serialErr := serialPorts()
	cards := audio.ListCards()
	return Inventory{
		Cards: cards, Named: named, Serial: serials, Chips: gpio.Chips(), Dongles: findDongles("/"), Beside: serialsBeside("/", cards, serials),
	}, errors.Join(soundErr, serialErr)
}

// entry is one device: what it is, and what to write.
type entry struct {
	about string
	lines []string
}

// String returns the listing.
func (inv Inventory) String() string {
	var text strings.Builder
	section(&text, `Sound, through `+audio.Backend+` (type = "sound")`, inv.sound())
	section(&text, `Serial ports, for a TNC (type = "kiss-serial")`, inv.serial())
	section(&text, `RTL-SDR dongles (type = "sdr")`, inv.dongles())
	section(&text, `PTT for a sound port`, inv.ptt())
	return strings.TrimSuffix(text.String(), "\n")
}

func section(text *strings.Builder, title string, entries []entry) {
	text.WriteString(title + "\n")
	if len(entries) == 0 {
		text.WriteString("  none found\n")
	}
	width := 0
	for _, e := range entries {
		width = max(width, len(e.lines[0]))
	}
	for _, e := range entries {
		fmt.Fprintf(text, "  %-*s  # %s\n", width, e.lines[0], strings.Map(printable, e.about))
		for _, line := range e.lines[1:] {
			text.WriteString("    " + line + "\n")
		}
	}
	text.WriteString("\n")
}

// printable guards the terminal: a USB device chooses its own name.
func printable(r rune) rune {
	if strconv.IsPrint(r) {
		return r
	}
	return '?'
}

func setting(key, value string) string { return key + " = " + strconv.Quote(value) }

func (inv Inventory) sound() (entries []entry) {
	add := func(name, about string, records, plays bool) {
		switch {
		case records && plays:
			entries = append(entries, entry{about, []string{setting("device", name)}})
		case records:
			entries = append(entries, entry{about + "; records only", []string{setting("input", name)}})
		case plays:
			entries = append(entries, entry{about + "; plays only", []string{setting("output", name)}})
		}
	}
	for _, card := range inv.Cards {
		add(inv.Cards.Spelling(card), fmt.Sprintf("card %d: %s", card.Number, card.Detail), card.Capture >= 0, card.Playback >= 0)
	}
	for _, device := range inv.Named {
		add(device.Name, "named by the sound system", device.Records, device.Plays)
	}
	return entries
}

func (inv Inventory) serial() (entries []entry) {
	for _, path := range inv.Serial {
		about := "serial port"
		if target, err := filepath.EvalSymlinks(path); err == nil && target != path {
			about = "now " + target
		}
		entries = append(entries, entry{about, []string{setting("device", path)}})
	}
	return entries
}

func (inv Inventory) dongles() (entries []entry) {
	for _, dongle := range inv.Dongles {
		entries = append(entries, entry{dongle.Name, []string{setting("command", dongle.Command)}})
	}
	return entries
}

func (inv Inventory) ptt() (entries []entry) {
	for _, card := range inv.Cards {
		if card.Hidraw != "" {
			chip := cmp.Or(ptt.CM108Chip(card.USB), "if it is a CM108 or alike; the udev rule does not know "+card.USB)
			about := fmt.Sprintf("with card %d (%s), %s", card.Number, card.Hidraw, chip)
			entries = append(entries, entry{about, []string{setting("ptt", "cm108")}})
		}
	}
	for _, path := range inv.Serial {
		entries = append(entries, entry{`or "dtr"`, []string{setting("ptt", "rts"), setting("ptt_device", path)}})
	}
	for _, chip := range inv.Chips {
		pin := fmt.Sprintf("ptt_pin = 0  # the line that you wired, 0 to %d", chip.Lines-1)
		entries = append(entries, entry{chip.Label, []string{setting("ptt", "gpio"), setting("ptt_device", chip.Name), pin}})
	}
	return append(entries,
		entry{"a radio under hamlib, if rigctld runs at " + ptt.DefaultRigctld, []string{setting("ptt", "rigctld")}},
		entry{"the radio or interface keys itself on the audio", []string{setting("ptt", "vox")}})
}

func serialPorts() ([]string, error) {
	if runtime.GOOS == "linux" {
		return linuxSerialPorts("/"), nil
	}
	return serial.GetPortsList()
}

// linuxSerialPorts reads sysfs, because the library opens each ttyS to see whether it is real.
// It prefers the names under /dev/serial/by-id, which survive being plugged in again.
func linuxSerialPorts(root string) (paths []string) {
	stable := map[string]string{}
	links, _ := filepath.Glob(filepath.Join(root, "dev/serial/by-id/*"))
	for _, link := range links {
		if target, err := os.Readlink(link); err == nil {
			stable[filepath.Base(target)] = "/dev/serial/by-id/" + filepath.Base(link)
		}
	}
	backed, _ := filepath.Glob(filepath.Join(root, "sys/class/tty/*/device"))
	for _, device := range backed {
		tty := filepath.Dir(device)
		// Type 0 is an address at which no UART answered.
		if kind, _ := os.ReadFile(filepath.Join(tty, "type")); strings.TrimSpace(string(kind)) != "0" {
			paths = append(paths, cmp.Or(stable[filepath.Base(tty)], "/dev/"+filepath.Base(tty)))
		}
	}
	slices.Sort(paths)
	return paths
}
