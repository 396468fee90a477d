package aprx_test

import (
	"strings"
	"testing"

	"digid/internal/importer/importtest"
)

func TestLoginAndPasscodeComeFromOneSection(t *testing.T) {
	const other = "<aprsis>\nserver 127.0.0.2\nlogin N0TWO-2\npasscode 12121\n</aprsis>\n"
	dir, report := imported(t, head+uplink+other)
	if toml := read(t, dir, "digid.toml"); strings.Contains(toml, "N0TWO") || !strings.Contains(toml, "passcode = 23456") {
		t.Error(toml)
	}
	importtest.Says(t, report, "skipped: login N0TWO-2", "warning: all servers get the login N0DIG-1 and the passcode of the <aprsis> at line 8")

	dir, _ = imported(t, head+"<aprsis>\nserver 127.0.0.1\nlogin N0ONE\n</aprsis>\n"+other)
	importtest.Says(t, read(t, dir, "digid.toml"), "passcode = 12121\nlogin = \"N0TWO-2\"")
}

func TestWordsThatAreNotReadDrawAWarning(t *testing.T) {
	_, report := imported(t, head+"<aprsis>\nserver 127.0.0.1 14580 23456\n</aprsis>\n<telemetry>\ntransmitter $mycall\nvia WIDE1-1, WIDE2-1\n</telemetry>")
	importtest.Says(t, report, "changed: server 127.0.0.1 14580 *****\n    warning: ", `warning: "WIDE2-1" at the end of the line`)
	if strings.Contains(report, "23456") {
		t.Error(report)
	}
	if _, report = imported(t, whole); strings.Contains(report, "left out") {
		t.Error(report)
	}
}
