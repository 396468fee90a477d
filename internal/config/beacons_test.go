package config_test

import (
	"os"
	"strings"
	"testing"

	"digid/internal/config"
	"digid/internal/test/stationtest"
)

func loadBeacon(t *testing.T, top, beacon string) (*config.Config, error) {
	t.Helper()
	return config.Load(stationtest.Folder(t, map[string]string{
		"here.txt":   ">here",
		"digid.toml": "callsign = 'N0DIG'\n" + top + "\n[ports.1]\ntype = 'kiss-tcp'\naddress = '127.0.0.1:8001'\n[[beacons]]\n" + beacon,
	}), os.ReadFile)
}

func TestAWrongPositionIsOneMistake(t *testing.T) {
	for top, want := range map[string]string{
		"":                                 "the station no position",
		"position = [4809.00, 1621.00]":    "not on the earth",
		"position = '48 09,50N 16 21,50E'": "a point, not a comma",
		"position = '48,15 16,35'":         "a point, not a comma",
	} {
		if _, err := loadBeacon(t, top, ""); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s: got %v, want only %q", top, err, want)
		}
	}
}

func TestABeaconsMissingFileDrawsAWarning(t *testing.T) {
	for name, want := range map[string]bool{"here.txt": false, "nope.txt": true} {
		c, err := loadBeacon(t, "", "text_file = '"+name+"'")
		if err != nil {
			t.Fatal(err)
		}
		if strings.Contains(strings.Join(c.Warnings, "\n"), `digid.toml:7: there is no file "`+name) != want {
			t.Errorf("%s: got %q", name, c.Warnings)
		}
	}
}
