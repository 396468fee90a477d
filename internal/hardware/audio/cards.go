package audio

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"digid/internal/text/suggest"
)

// Card is a sound card as Linux lists it.
type Card struct {
	Number int
	// ID is a short name that no other card has, and Name the maker's. Detail also says
	// which socket the card is plugged into, and so tells equal cards apart for good.
	ID, Name, Detail string
	// Capture and Playback are the numbers of the first device for each, or -1.
	Capture, Playback int
	// Hidraw is the HID interface of the same USB device, if it has one: the PTT of a CM108.
	Hidraw string
	// USB is the vendor and product of a card that has one, as in "0d8c:013c".
	USB string
}

// Cards is the sound cards of a machine.
type Cards []Card

// ListCards returns the cards that are plugged in now; none on other systems than Linux.
func ListCards() Cards { return listCards("/") }

var (
	cardLines = regexp.MustCompile(`(?m)^ *(\d+) \[(.*?) *\]: .*? - (.*)\n +(.*)$`)
	pcmLine   = regexp.MustCompile(`(?m)^(\d+)-(\d+): (.*)$`)
	// hardwareName matches hw:1, plughw:1,0 and plughw:CARD=Device,DEV=0.
	hardwareName = regexp.MustCompile(`^(?:plug)?hw:(?:CARD=)?([^,]+)(?:,(?:DEV=)?(\d+))?`)
)

func listCards(root string) Cards {
	list, _ := os.ReadFile(filepath.Join(root, "proc/asound/cards"))
	pcms, _ := os.ReadFile(filepath.Join(root, "proc/asound/pcm"))
	cards := parseCards(string(list), string(pcms))
	for i := range cards {
		cards[i].Hidraw, cards[i].USB = findHidraw(root, cards[i].Number)
	}
	return cards
}

func parseCards(list, pcms string) Cards {
	var cards Cards
	for _, m := range cardLines.FindAllStringSubmatch(list, -1) {
		card := Card{ID: m[2], Name: m[3], Detail: m[4], Capture: -1, Playback: -1}
		card.Number, _ = strconv.Atoi(m[1])
		for _, pcm := range slices.Backward(pcmLine.FindAllStringSubmatch(pcms, -1)) {
			number, _ := strconv.Atoi(pcm[1])
			device, _ := strconv.Atoi(pcm[2])
			if number == card.Number && strings.Contains(pcm[3], ": capture ") {
				card.Capture = device
			}
			if number == card.Number && strings.Contains(pcm[3], ": playback ") {
				card.Playback = device
			}
		}
		cards = append(cards, card)
	}
	return cards
}

// findHidraw looks in sysfs, where the sound and HID interfaces are folders of one USB device.
func findHidraw(root string, card int) (hidraw, id string) {
	sound, err := filepath.EvalSymlinks(filepath.Join(root, "sys/class/sound/card"+strconv.Itoa(card), "device"))
	if err != nil {
		return "", ""
	}
	usb := filepath.Dir(sound)
	vendor, err := os.ReadFile(filepath.Join(usb, "idVendor"))
	if err != nil {
		return "", ""
	}
	found, _ := filepath.Glob(filepath.Join(usb, "*:*", "*", "hidraw", "hidraw*"))
	if len(found) == 0 {
		return "", ""
	}
	product, _ := os.ReadFile(filepath.Join(usb, "idProduct")) // the vendor alone tells most chips
	return "/dev/" + filepath.Base(found[0]), strings.TrimSpace(string(vendor)) + ":" + strings.TrimSpace(string(product))
}

// Find returns the card that device means: by an ALSA hardware name, by its ID, or by a part
// of its name in any letter case. It returns nil if there is none, and an error if there are several.
func (cards Cards) Find(device string) (*Card, error) {
	id := device
	if m := hardwareName.FindStringSubmatch(device); m != nil {
		id = m[1]
	}
	var found Cards
	for _, card := range cards {
		if id == card.ID || id == strconv.Itoa(card.Number) {
			return &card, nil
		}
		if containsFold(card.Name, device) || containsFold(card.Detail, device) {
			found = append(found, card)
		}
	}
	switch len(found) {
	case 0:
		return nil, nil
	case 1:
		return &found[0], nil
	}
	return nil, fmt.Errorf("%d sound cards match; name one of %s", len(found), suggest.List(cards.spellings(found)))
}

// Spelling returns the most readable text that Find takes for this card and no other.
func (cards Cards) Spelling(card Card) string {
	_, socket, _ := strings.Cut(card.Detail, " at ")
	socket, _, _ = strings.Cut(socket, ",")
	for _, text := range []string{card.Name, socket, socket + ","} {
		matches := 0
		for _, other := range cards {
			if other.ID == text && other != card || containsFold(other.Name, text) || containsFold(other.Detail, text) {
				matches++
			}
		}
		if matches == 1 && len(text) > 1 && (containsFold(card.Name, text) || containsFold(card.Detail, text)) {
			return text
		}
	}
	return card.ID
}

func (cards Cards) spellings(some Cards) []string {
	var names []string
	for _, card := range some {
		names = append(names, cards.Spelling(card))
	}
	return names
}

// pcm returns the card and device number that a name means, or a nil card for any other ALSA name.
func (cards Cards) pcm(device string, dir direction) (*Card, int, error) {
	card, err := cards.Find(device)
	if card == nil {
		return nil, 0, err
	}
	number := card.Capture
	if dir == play {
		number = card.Playback
	}
	if m := hardwareName.FindStringSubmatch(device); m != nil && m[2] != "" {
		number, _ = strconv.Atoi(m[2])
	}
	if number < 0 {
		return nil, 0, fmt.Errorf("the card %q cannot %s", card.Name, dir)
	}
	return card, number, nil
}

// missing is the error for a name that means no device.
func missing(device string, names []string) error {
	if len(names) == 0 {
		return errors.New("there is no sound card; is it plugged in?")
	}
	return errors.New("no sound card has that name" + suggest.Hint(device, names))
}

func containsFold(text, part string) bool {
	return strings.Contains(strings.ToLower(text), strings.ToLower(part))
}
