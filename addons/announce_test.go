package addons_test

import (
	"strings"
	"testing"

	"digid/internal/test/stationtest"
)

const (
	fairObject  = "[[addons.announce.objects]]\nname = \"FAIR\"\nposition = [48.2, -16.3]\n"
	newsItem    = "[[addons.announce.bulletins]]\ntext = \"News\"\n"
	announcerOn = stationtest.OnePort + "[addons.announce]\ninterval = 600\n"
)

func startAnnouncer(t *testing.T, notices string) *stationtest.Session {
	return stationtest.Start(t, stationtest.Folder(t, map[string]string{"digid.toml": announcerOn + notices}), "2026-06-01T12:00:00Z")
}

func reannounce(t *testing.T, s *stationtest.Session, notices string) {
	stationtest.Write(t, s.Dir, "digid.toml", announcerOn+notices)
	s.Reload()
}

func TestDecayKeepsItsPlaceOverReloads(t *testing.T) {
	s := startAnnouncer(t, newsItem)
	for second := 7.0; second < 2200; second += 47 {
		s.RunTo(second)
		s.Reload()
	}
	s.ExpectSent("15 ::BLN1     :News", "75 News", "195 News", "435 News", "915 News", "1515 News", "2115 News")
}

func TestChangedTextStartsAfresh(t *testing.T) {
	s := startAnnouncer(t, fairObject+newsItem)
	s.RunTo(500)
	s.Sent = nil
	reannounce(t, s, fairObject+strings.Replace(newsItem, "News", "Newer", 1))
	s.RunTo(950)
	s.ExpectSent("501 Newer", "561 Newer", "681 Newer", "915 ;FAIR     *011215z4812.00N/01618.00W.", "921 Newer")
}

func TestRemovedObjectIsKilled(t *testing.T) {
	s := startAnnouncer(t, fairObject+newsItem)
	s.RunTo(30)
	s.Sent = nil
	reannounce(t, s, "")
	s.RunTo(100)
	s.Reload()
	s.RunTo(2000)
	s.ExpectSent("30 ;FAIR     _", "90 ;FAIR     _", "150 ;FAIR     _")
	reannounce(t, s, fairObject)
	s.RunTo(2010)
	s.ExpectSent("2001 ;FAIR     *")
}

func TestExpiryFollowsTheClock(t *testing.T) {
	s := startAnnouncer(t, fairObject+"expires = 2026-06-01T14:01:00+02:00\n"+newsItem+"expires = 2026-01-31 00:00:00Z")
	s.RunTo(1000)
	s.ExpectSent("15 ;FAIR     *", "60 ;FAIR     _", "120 ;FAIR     _", "180 ;FAIR     _")
	s.SetClock("2026-03-01T00:00:00Z")
	s.RunTo(1100)
	s.ExpectSent("1020 ;FAIR     *", "1080 ;FAIR     *")
}

func TestAnnounceMistakes(t *testing.T) {
	expectRefusals(t, t.TempDir(), announcerOn, map[string]string{
		fairObject + fairObject:                              "number 2: object FAIR is there twice",
		strings.Replace(fairObject, "FAIR", "FAIRGROUND", 1): "name must be one line of 1 to 9 bytes",
		strings.Replace(fairObject, "48.2", "148.2", 1):      "is not on the earth",
		fairObject + `symbol = "tent"`:                       `symbol "tent"`,
		fairObject + "expires = 2026-06-01T12:00:00":         "with its zone",
		fairObject + `expires = "2026-02-30T12:00:00Z"`:      "with its zone",
		fairObject + `interval = 5`:                          "interval must be 30 seconds to",
		fairObject + `ports = ["uhf"]`:                       `no port "uhf"`,
		newsItem + `line = 10`:                               "line must be a digit",
		strings.Replace(newsItem, "News", "a{b", 1):          "may not hold a {",
		"[addons.announce.objects]\nname = \"FAIR\"":         "double brackets",
	})
}

func TestTheQueryForObjectsKnowsOfThem(t *testing.T) {
	s := startAnnouncer(t, fairObject+newsItem)
	askStation(s, "N0ABC", "?aprso")
	s.RunTo(1)
	s.ExpectSent("0 :Objects on their own schedule: 1{")
}
