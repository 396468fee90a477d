package uidigi_test

import (
	"strings"
	"testing"

	"digid/internal/importer/importtest"
	"digid/internal/test/stationtest"
)

func TestAuxiliaryBeacon(t *testing.T) {
	dir, report := importLines(t, "AuxRate = 120\nAuxDestination = aux-1\nAuxPath = WIDE2-1")
	importtest.Says(t, report, "the auxiliary beacon is off until you set device")
	stationtest.Write(t, dir, "addons/serial.lua",
		`digi.lines = function(_, fn) digi.every(1, function() fn("$DATA") end) end `+readFile(t, "../../../addons", "serial.lua"))
	s := stationtest.Start(t, dir, "2026-06-01T12:00:00Z")
	s.RunTo(100)
	s.ExpectSent()

	stationtest.Write(t, dir, "digid.toml", strings.Replace(readFile(t, dir, "digid.toml"), "enabled = false  # remove", "#", 1))
	s.Reload()
	s.RunTo(300)
	s.ExpectSent("135 >AUX-1,WIDE2-1:$DATA", "255 >AUX-1,WIDE2-1:$DATA")
}
