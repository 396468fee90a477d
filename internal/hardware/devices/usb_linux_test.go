package devices

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"digid/internal/hardware/audio"
)

// plug adds a USB device to a made-up sysfs, and links a sound card or a serial port to it if class is set.
func plug(t *testing.T, root, place, id, serial, class string) {
	dir := filepath.Join(root, "sys/devices", place)
	links := map[string]string{"sys/bus/usb/devices/" + filepath.Base(place): dir}
	if class != "" {
		links["sys/class/"+class+"/device"] = filepath.Join(dir, "interface")
	}
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	must(os.MkdirAll(filepath.Join(dir, "interface"), 0o755))
	for name, text := range map[string]string{"idVendor": id[:4], "idProduct": id[5:], "serial": serial} {
		must(os.WriteFile(filepath.Join(dir, name), []byte(text+"\n"), 0o644))
	}
	for link, target := range links {
		must(os.MkdirAll(filepath.Dir(filepath.Join(root, link)), 0o755))
		must(os.Symlink(target, filepath.Join(root, link)))
	}
}

func TestADigirigMobileIsACardAndASerialChipBehindOneHub(t *testing.T) {
	root := t.TempDir()
	plug(t, root, "usb1/1-1/1-1.1", cp210x, "", "tty/ttyUSB0")
	plug(t, root, "usb1/1-1/1-1.2", "0d8c:013c", "", "sound/card0")
	plug(t, root, "usb2/2-1", cp210x, "", "tty/ttyUSB1")
	plug(t, root, "usb2/2-2", "0d8c:0012", "", "sound/card1")
	cards := audio.Cards{{USB: "0d8c:013c"}, {Number: 1, USB: "0d8c:0012"}, {Number: 2, USB: "1209:7388"}, {Number: 3}}
	inv := Inventory{Beside: serialsBeside(root, cards, linuxSerialPorts(root))}
	for i, want := range []string{"rts/dev/ttyUSB0", "cm108", "cm108", ""} {
		if got := inv.Cable(cards[i]); got.PTT+got.Device != want {
			t.Errorf("card %d is %v, want %s", i, got, want)
		}
	}
}

func TestDonglesAreFoundByTheirUSBIDs(t *testing.T) {
	for serials, want := range map[string]string{"00000001": "-f", "vhf,00000144": "-d 00000144 -f", "a,a": "-d 1 -f", "a,00000001": "-d 1 -f", "a,$(x)": "-d 1 -f"} {
		root, each := t.TempDir(), strings.Split(serials, ",")
		plug(t, root, "usb1/1-9", "0bda:8153", "network", "")
		for i, serial := range each {
			plug(t, root, "usb1/1-"+"12"[i:i+1], "0bda:2838", serial, "")
		}
		found := findDongles(root)
		if len(found) != len(each) || !strings.HasPrefix(found[len(each)-1].Command, "rtl_sdr "+want) ||
			!strings.Contains(Inventory{Dongles: found}.String(), `command = "rtl_sdr `+want) {
			t.Errorf("%s gives %v, want %s", serials, found, want)
		}
	}
}
