package devices

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"digid/internal/hardware/audio"
	"digid/internal/hardware/ptt"
)

// Dongle is an RTL-SDR receiver.
type Dongle struct {
	Name string
	// Command is the line of shell that gives its samples.
	Command string
}

// Cable is a known interface between a sound card and a radio.
type Cable struct {
	Name string
	// PTT and Device are the values of ptt and ptt_device.
	PTT, Device string
}

// cp210x is the serial chip of a Digirig Mobile.
const cp210x = "10c4:ea60"

var (
	// rtlDongles are the two ids of the RTL2832U itself, which nearly all dongles keep, and those of some TV sticks.
	rtlDongles = []string{
		"0bda:2832", "0bda:2838", "0ccd:00a9", "0ccd:00b3", "0ccd:00d3", "0ccd:00d7", "0ccd:00e0", "185b:0620", "185b:0650", "1d19:1101", "1f4d:b803",
	}
	// plainSerial is safe in a shell. A USB device chooses its own serial number.
	plainSerial = regexp.MustCompile(`^[0-9A-Za-z]{1,32}$`)
)

// Cable guesses the interface that a card is part of. It is zero for an unknown one.
func (inv Inventory) Cable(card audio.Card) Cable {
	switch chip := ptt.CM108Chip(card.USB); {
	case chip == "":
		return Cable{}
	case card.USB == "1209:7388":
		return Cable{Name: chip, PTT: "cm108"}
	case inv.Beside[card.Number] != "":
		return Cable{Name: "a Digirig Mobile", PTT: "rts", Device: inv.Beside[card.Number]}
	}
	return Cable{Name: "a Digirig Lite, or another CM108 interface", PTT: "cm108"}
}

func attribute(dir, name string) string {
	text, _ := os.ReadFile(filepath.Join(dir, name)) // many devices lack some
	return strings.TrimSpace(string(text))
}

func usbID(dir string) string { return attribute(dir, "idVendor") + ":" + attribute(dir, "idProduct") }

// usbDevice returns the folder of the USB device behind a link in sysfs, or "".
func usbDevice(link string) string {
	dir, err := filepath.EvalSymlinks(link)
	for ; err == nil && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if attribute(dir, "idVendor") != "" {
			return dir
		}
	}
	return ""
}

// serialsBeside finds for each card the CP210x that is alone with it behind a hub, as in a Digirig Mobile.
func serialsBeside(root string, cards audio.Cards, serials []string) map[int]string {
	beside := map[int]string{}
	for _, path := range serials {
		tty := path
		if target, err := os.Readlink(filepath.Join(root, path)); err == nil {
			tty = target
		}
		chip := usbDevice(filepath.Join(root, "sys/class/tty", filepath.Base(tty), "device"))
		if chip == "" || usbID(chip) != cp210x {
			continue
		}
		hub := filepath.Dir(chip)
		children, _ := filepath.Glob(filepath.Join(hub, "*", "idVendor"))
		if len(children) != 2 || strings.HasPrefix(filepath.Base(hub), "usb") { // usb1 is the computer's own sockets
			continue
		}
		for _, card := range cards {
			if filepath.Dir(usbDevice(filepath.Join(root, "sys/class/sound/card"+strconv.Itoa(card.Number), "device"))) == hub {
				beside[card.Number] = path
			}
		}
	}
	return beside
}

// findDongles reads sysfs. Of several dongles each is named by its serial number, or failing that by an index.
func findDongles(root string) (dongles []Dongle) {
	all, _ := filepath.Glob(filepath.Join(root, "sys/bus/usb/devices/*"))
	found := slices.DeleteFunc(all, func(dir string) bool { return !slices.Contains(rtlDongles, usbID(dir)) })
	serials, distinct := map[string]bool{}, true
	for _, dir := range found {
		serial := attribute(dir, "serial")
		// rtl_sdr takes a small number for an index, also with zeros in front.
		n, err := strconv.ParseUint(serial, 0, 32)
		distinct = distinct && plainSerial.MatchString(serial) && !serials[serial] && (err != nil || n >= uint64(len(found)))
		serials[serial] = true
	}
	for i, dir := range found {
		name, which := strings.TrimSpace(attribute(dir, "manufacturer")+" "+attribute(dir, "product")+" ("+usbID(dir)+")"), ""
		if serial := attribute(dir, "serial"); len(found) > 1 && distinct {
			name, which = name+", serial number "+serial, "-d "+serial+" "
		} else if len(found) > 1 {
			name, which = "number "+strconv.Itoa(i)+" as rtl_sdr counts", "-d "+strconv.Itoa(i)+" "
		}
		dongles = append(dongles, Dongle{name, "rtl_sdr " + which + "-f {center} -s {rate} -g {gain} -p {ppm} -"})
	}
	return dongles
}
