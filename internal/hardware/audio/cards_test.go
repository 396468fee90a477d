package audio

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const (
	cardList = ` 0 [Headphones     ]: bcm2835_headpho - bcm2835 Headphones
                      bcm2835 Headphones
 1 [Device         ]: USB-Audio - USB Audio Device
                      C-Media Electronics Inc. USB Audio Device at usb-3f980000.usb-1.2, full speed
 2 [Device_1       ]: USB-Audio - USB Audio Device
                      C-Media Electronics Inc. USB Audio Device at usb-3f980000.usb-1.2.1, full speed
10 [CODEC          ]: USB-Audio - USB Sound - CODEC
                      Burr-Brown USB Sound - CODEC at usb-3f980000.usb-1.4, full speed
`
	pcmList = `00-00: bcm2835 Headphones : bcm2835 Headphones : playback 8
01-00: USB Audio : USB Audio : playback 1 : capture 1
02-00: USB Audio : USB Audio : playback 1 : capture 1
10-00: USB Audio : USB Audio : playback 1
10-01: USB Audio : USB Audio #1 : playback 1 : capture 1
`
)

func TestDeviceNames(t *testing.T) {
	cards := parseCards(cardList, pcmList)
	for device, want := range map[string]string{
		"burr-brown":     "plughw:CARD=CODEC,DEV=1",
		"Device_1":       "plughw:CARD=Device_1,DEV=0",
		"1":              "plughw:CARD=Device,DEV=0",
		"usb-1.2.1":      "plughw:CARD=Device_1,DEV=0",
		"hw:1,0":         "hw:1,0",
		"dsnoop:1":       "dsnoop:1",
		"default":        "default",
		"USB Audio":      `2 sound cards match; name one of "usb-3f980000.usb-1.2," and "usb-3f980000.usb-1.2.1"`,
		"headphones":     `the card "bcm2835 Headphones" cannot record`,
		"USB Sund CODEC": `no sound card has that name; did you mean "USB Sound - CODEC"?`,
	} {
		prog, err := alsaProgram(cards, device, record, mono)
		got := ""
		if err != nil {
			got = err.Error()
		} else {
			got = prog.args[slices.Index(prog.args, "-D")+1]
		}
		if got != want {
			t.Errorf("%q: got %s, want %s", device, got, want)
		}
	}
	for _, card := range cards {
		if found, err := cards.Find(cards.Spelling(card)); found == nil || *found != card {
			t.Errorf("%q finds %v, %v", cards.Spelling(card), found, err)
		}
	}
}

func TestHidrawOfTheSameUSBDevice(t *testing.T) {
	root := t.TempDir()
	put := func(path, text string) {
		path = filepath.Join(root, path)
		must(t, os.MkdirAll(filepath.Dir(path), 0o700))
		must(t, os.WriteFile(path, []byte(text), 0o600))
	}
	put("proc/asound/cards", cardList)
	for card, usb := range map[string]string{"card1": "1-1.2", "card2": "1-1.3"} {
		put("sys/devices/"+usb+"/idVendor", "0d8c\n")
		put("sys/devices/"+usb+"/idProduct", "013c\n")
		put("sys/devices/"+usb+"/"+usb+":1.0/uevent", "")
		put("sys/class/sound/"+card+"/id", "")
		must(t, os.Symlink("../../../devices/"+usb+"/"+usb+":1.0", filepath.Join(root, "sys/class/sound", card, "device")))
	}
	put("sys/devices/1-1.2/1-1.2:1.3/0003:0D8C:013C.0007/hidraw/hidraw4/dev", "")
	put("sys/devices/1-1.5/1-1.5:1.0/0003:046D:C31C.0001/hidraw/hidraw0/dev", "")
	var got []string
	for _, card := range listCards(root) {
		got = append(got, card.Hidraw+card.USB)
	}
	if want := []string{"", "/dev/hidraw4" + "0d8c:013c", "", ""}; !slices.Equal(got, want) {
		t.Fatalf("got %q, want %q", got, want)
	}
}

// FuzzCards tries lists of up to 4 kB; the kernel's has at most 32 cards.
func FuzzCards(f *testing.F) {
	f.Add(cardList, pcmList, "USB")
	f.Add("--- no soundcards ---\n", "", "hw:0")
	f.Fuzz(func(t *testing.T, list, pcms, device string) {
		if len(list)+len(pcms) > 4096 {
			t.Skip()
		}
		if card, _ := parseCards(list, pcms).Find(device); card != nil && !strings.Contains(list, card.Name) {
			t.Fatalf("invented %+v", card)
		}
	})
}
