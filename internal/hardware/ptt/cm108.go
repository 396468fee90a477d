package ptt

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
)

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
