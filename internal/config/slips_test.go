package config_test

import (
	"path/filepath"
	"strings"
	"testing"

	"digid/internal/config"
	"digid/internal/test/stationtest"
	"digid/internal/text/textfile"
)

// said returns the errors or the warnings for a file in a folder, without the folder's path.
func said(t *testing.T, name string, files map[string]string) string {
	dir := stationtest.Folder(t, files)
	c, err := config.Load(filepath.Join(dir, name), textfile.Read)
	if err != nil {
		return strings.ReplaceAll(err.Error(), dir+string(filepath.Separator), "")
	}
	return strings.ReplaceAll(strings.Join(c.Warnings, "\n"), dir+string(filepath.Separator), "")
}

func expectOneLine(t *testing.T, what, got, start string) {
	t.Helper()
	if !strings.HasPrefix(got, start) || strings.Contains(got, "\n") || start == "" && got != "" {
		t.Errorf("%s:\n got %q\nwant %q", what, got, start)
	}
}

func TestSlipsInAPort(t *testing.T) {
	for keys, want := range map[string]string{
		"type='sound';device='USB';address='127.0.0.1:8001'":     `digid.toml:5: address is for a port of type "kiss-tcp" or "agwpe", and this one is "sound"`,
		"type='kiss-tcp';address='127.0.0.1:8001';ptt='rts'":     `digid.toml:5: ptt is for a port of type "sound"`,
		"type='sound';device='USB'":                              `digid.toml:3: port "vhf" has no ptt`,
		"type='sound';device='USB';ptt='vox'":                    "",
		"type='sound';device='USB';transmit=false":               "",
		"type='sound';input_command='cat';output_command='cat'":  "",
		"type='kiss-serial';device='tty';baud=19200":             "digid.toml:5: baud is the speed on the air; for that of the serial line write speed = 19200",
		"type='kiss-serial';device='tty';baud=19200;speed=38400": "",
		"type='kiss-serial';device='tty';baud=9600":              "",
	} {
		text := "callsign = 'N0DIG-1'\n[ports.vhf]\n" + strings.ReplaceAll(keys, ";", "\n")
		expectOneLine(t, keys, said(t, "digid.toml", map[string]string{"digid.toml": text}), want)
	}
}

func TestAnAddonThatWasNeverTurnedOn(t *testing.T) {
	for table, want := range map[string]string{
		"":                                "digid.toml: addons/hello.lua is not used; add [addons.hello]",
		"[addons.hello]":                  "",
		"[addons.hello]\nenabled = false": "",
	} {
		expectOneLine(t, table, said(t, "digid.toml", map[string]string{
			"digid.toml": stationtest.OnePort + table, "addons/hello.lua": "", "addons/queries.lua": "", "addons/._hello.lua": "",
		}), want)
	}
}

func TestAnotherFileForTheConfiguration(t *testing.T) {
	files := map[string]string{
		"rules.lua": "-- rules\nlocal a = 1\n", "DIGI_NED.INI": "digi_call: N0DIG-1\nversion: 2\n", "station.txt": stationtest.OnePort + "x = 1",
	}
	for name, want := range map[string]string{
		"rules.lua": "rules.lua: this is a script", "DIGI_NED.INI": "DIGI_NED.INI: this is not a configuration", "station.txt": "station.txt:5: unknown key",
	} {
		expectOneLine(t, name, said(t, name, files), want)
	}
}

func TestAPositionWithTooManyMinutes(t *testing.T) {
	got := said(t, "digid.toml", map[string]string{"digid.toml": "position = '4963.50N/07201.75W'\n" + stationtest.OnePort})
	expectOneLine(t, "position", got, "digid.toml:1: \"4963.50N\" is no latitude: minutes and seconds must be under 60")
}

func TestALinkCapWithoutAFasterPortIsWarnedOf(t *testing.T) {
	text := stationtest.OnePort + "link_airtime_cap = 10\n[ports.link]\ntype = 'kiss-tcp'\naddress = '127.0.0.1:2'\n"
	expectOneLine(t, "no baud", said(t, "digid.toml", map[string]string{"digid.toml": text}), "digid.toml:5: link_airtime_cap does nothing")
	if got := said(t, "digid.toml", map[string]string{"digid.toml": text + "baud = 9600"}); got != "" {
		t.Errorf("with a faster port: %s", got)
	}
}
