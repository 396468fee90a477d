package ptt

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
)

// CM108Chip names the chip with a USB id such as "0d8c:013c" if it is keyed as a CM108 is, and else returns "".
// The udev rule in the packaging has the same ids.
func CM108Chip(id string) string {
	switch {
	case strings.HasPrefix(id, "0d8c:"):
		return "a C-Media chip"
	case strings.HasPrefix(id, "0c76:"):
		return "a CM108-compatible chip"
	case id == "1209:7388":
		return "an AIOC"
	}
	return ""
}

// cm108Line drives a GPIO pin of a C-Media USB sound chip through its HID interface.
// It opens the device for each change: the chip keeps its state, and no handle can go stale.
type cm108Line struct {
	path   string
	mask   byte
	invert bool
}

func newCM108Line(s Settings) cm108Line {
	return cm108Line{path: s.Device, mask: 1 << (cmp.Or(s.Pin, DefaultCM108Pin) - 1), invert: s.Invert}
}

func (l cm108Line) set(keyed bool) error {
	var levels byte
	if keyed != l.invert {
		levels = l.mask
	}
	file, err := os.OpenFile(l.path, os.O_WRONLY|os.O_APPEND, 0)
	if errors.Is(err, fs.ErrPermission) {
		return fmt.Errorf("%w; this user needs the udev rule in the manual's page on sound", err)
	} else if err != nil {
		return err
	}
	// The report number, then the chip's four output registers: the mode (0 is GPIO),
	// the levels, the directions (1 is output), and one that GPIO does not use.
	_, err = file.Write([]byte{0, 0, levels, l.mask, 0})
	return errors.Join(err, file.Close())
}

func (cm108Line) close() {}
