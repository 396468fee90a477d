package config

import "path/filepath"

const testStation = `callsign = "N0DIG-1"
position = [48.15, 16.35]
rules = ""
[ports.vhf]
type = "kiss-tcp"
address = "127.0.0.1:8001"
`

// TestStation returns the standard station on which an add-on's tests run, as if it were in dir.
func TestStation(dir string) (*Config, error) {
	return LoadText(filepath.Join(dir, "the test station"), testStation)
}
