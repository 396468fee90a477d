package rules_test

import (
	"strings"
	"testing"
	"time"

	"digid/internal/replay"
	"digid/internal/test/stationtest"
)

func TestStatusIsPublishedAsJSON(t *testing.T) {
	for call, want := range map[string]string{
		`digi.status { b = true, a = "x", list = { 1, { n = 2.5 } }, none = {} }`: `{"a":"x","b":true,"list":[1,{"n":2.5}],"none":[]}`,
		`digi.status { "first", gaps = { [2] = 1 }, odd = 0/0, far = math.huge }`: `{"1":"first","far":null,"gaps":{"2":1},"odd":null}`,
		`local t = { n = 1 }; digi.status(t); t.n = 2`:                            `{"n":1}`,
		`digi.status { n = 1 }; digi.status(nil)`:                                 ``,
		`digi.status { n = 1 }; pcall(digi.status, { print })`:                    `{"n":1}`,
	} {
		s, err := replay.Open(stationtest.Load(t, station(t, call)), time.Unix(0, 0), replay.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := s.Rules.Status()[0].JSON; got != want {
			t.Errorf("%s gave %s, want %s", call, got, want)
		}
		s.Close()
	}
}

func TestStatusRefusesWhatIsNotSmallPlainData(t *testing.T) {
	for call, want := range map[string]string{
		`digi.status { f = print }`:                 "rules.lua:1: digi.status: a function is not plain data",
		`local t = {}; t.t = t; digi.status(t)`:     "rules.lua:1: digi.status: tables nest",
		`digi.status { text = ("x"):rep(20000) }  `: "rules.lua:1: digi.status: the table is larger than 16384 bytes",
	} {
		if _, err := stationtest.Play(t, station(t, call), ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %s", call, err, want)
		}
	}
}
