package web

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"

	"digid/internal/test/fake"
	"digid/internal/test/stationtest"
)

// mapReader follows /api/map as the manual says.
type mapReader struct {
	*rig
	after       string
	ids         map[string]bool
	taken, most int
}

func (r *mapReader) follow() {
	for more := true; more; {
		var answer struct {
			Next        string
			Fresh, More bool
			Removed     []string
			Marks       []struct{ ID string }
		}
		must(r.t, json.Unmarshal([]byte(r.await("/api/map?after="+r.after, http.StatusOK)), &answer))
		if answer.Fresh {
			r.ids = map[string]bool{}
		}
		for _, id := range answer.Removed {
			delete(r.ids, id)
		}
		for _, m := range answer.Marks {
			r.ids[m.ID] = true
		}
		r.after, more, r.taken, r.most = answer.Next, answer.More, r.taken+len(answer.Marks), max(r.most, len(answer.Marks))
	}
}

func (r *mapReader) awaitMarks(n int) {
	fake.Eventually(r.t, fmt.Sprint(n, " marks"), func() bool {
		r.follow()
		return len(r.ids) == n
	})
}

func TestMapComesInPartsAndThenOnlyItsChanges(t *testing.T) {
	r := &mapReader{rig: start(t, nil), after: "5-5-earlier"}
	objects := func(from, to int, state rune) {
		for i := from; i < to; i++ {
			r.tnc.Hear(0, fmt.Sprintf("N0CLB>APRS:;%-9d%c111111z4806.00N/01628.00E;", i, state))
		}
	}
	objects(0, 700, '*')
	r.await("/api/traffic", http.StatusOK, ";699 ")
	if r.awaitMarks(701); r.most > 500 {
		t.Errorf("one answer had %d marks", r.most)
	}
	r.taken = 0
	objects(0, 3, '_')
	if r.awaitMarks(698); r.taken > 3 || r.ids["object 2"] {
		t.Errorf("three removals sent %d marks again", r.taken)
	}
	objects(3, 600, '_') // more than the station remembers
	r.await("/api/traffic", http.StatusOK, ";599      _")
	r.awaitMarks(101)
	r.await("/api/map?after=x", http.StatusBadRequest, "after is the next")
}

func TestTilesComeFromTheFolderAndNothingElseDoes(t *testing.T) {
	r := start(t, map[string]string{"digid.toml": "tiles = \"streets\"\n", "streets/3/4/2.jpg": "picture", "streets/3/4/notes.png": "private"})
	stationtest.Write(t, r.dir, "streets/5/1/1.png", strings.Repeat("x", maxTileBytes+1))
	r.await("/api/tiles", http.StatusOK, `"url":"tiles/{z}/{x}/{y}"`, `"zooms":[3,5]`)
	response, content := r.request("/tiles/3/4/2", nil)
	if h := response.Header; content != "picture" || h.Get("Content-Type") != "image/jpeg" || !strings.HasSuffix(h.Get("Content-Security-Policy"), "img-src 'self'") {
		t.Errorf("got %q with %v", content, h)
	}
	r.await("/tiles/5/1/1", http.StatusInternalServerError, "at most 1 MB")
	for _, path := range []string{"3/4/3", "3/4/notes", "3/4/", "../digid.toml", "3/4/..%2f..%2f..%2fdigid.toml"} {
		r.await("/tiles/"+path, http.StatusNotFound)
	}
}

func TestTrafficSaysWhatAPacketHolds(t *testing.T) {
	r := start(t, nil)
	r.tnc.Hear(0, "N0GW>APK102,RELAY:}N0NET>APRS,TCPIP,N0GW*:!4900.00N/01600.00E>far<0x1b>")
	r.await("/api/traffic", http.StatusOK, `"kind":"third-party","distance_km":111.2,"bearing":0,"mark":"station N0NET"`,
		`"Third-party packet from N0GW"`, `Text: far\u003c0x1b\u003e`, `"problems":[{"code":"`)
}

func TestManualNamesEveryFieldOfTheMap(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/guides/map.md")
	must(t, err)
	for _, file := range []string{"map.go", "tiles.go"} {
		code, err := os.ReadFile(file)
		must(t, err)
		for _, found := range regexp.MustCompile(`json:"(\w+)`).FindAllSubmatch(code, -1) {
			if !strings.Contains(string(manual), "`"+string(found[1])+"`") {
				t.Errorf("docs/guides/map.md does not name %s", found[1])
			}
		}
	}
}
