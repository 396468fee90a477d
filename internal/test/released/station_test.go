package released

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"digid/internal/test/stationtest"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func lines(t *testing.T, path string) []string {
	t.Helper()
	text, err := os.ReadFile(path)
	check(t, err)
	return strings.Split(strings.TrimSpace(strings.ReplaceAll(string(text), "\r\n", "\n")), "\n")
}

// wording is a reply to N0OWN, who alone talks to the built-in add-ons. Their words may change.
var wording = regexp.MustCompile(`(::N0OWN    :)[A-Z].*`)

func TestStationSendsWhatItSent(t *testing.T) {
	t.Parallel()
	transcript := lines(t, "testdata/transcript.txt")
	record, err := stationtest.Play(t, "testdata/station", strings.Join(transcript, "\n"))
	check(t, err)
	want := slices.DeleteFunc(transcript, func(line string) bool { return !regexp.MustCompile(`^[\d.]+ tx `).MatchString(line) })
	if len(record.Sent) != len(want) {
		t.Errorf("%d transmissions, want %d", len(record.Sent), len(want))
	}
	for i := range min(len(record.Sent), len(want)) {
		if wording.ReplaceAllString(record.Sent[i], "$1") != wording.ReplaceAllString(want[i], "$1") {
			t.Fatalf("got  %s\nwant %s\nproblems: %q", record.Sent[i], want[i], record.Problems)
		}
	}
}

func TestLuaNamesStay(t *testing.T) {
	t.Parallel()
	var rules strings.Builder
	for _, line := range lines(t, "testdata/lua.txt") {
		kind, name, _ := strings.Cut(line, " ")
		fmt.Fprintf(&rules, "assert(type(%s) == %q, %q)\n", name, kind, name+" is no "+kind)
	}
	_, err := stationtest.Play(t, stationtest.Folder(t, map[string]string{
		"digid.toml": "rules = 'rules.lua'\n" + stationtest.OnePort,
		"rules.lua":  rules.String(),
	}), "1 end\n")
	check(t, err)
}
