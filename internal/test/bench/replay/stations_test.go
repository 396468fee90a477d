package main

import (
	"strings"
	"testing"

	"digid/core"
	"digid/internal/replay"
	"digid/internal/test/stationtest"
)

// A station whose scripts fail, or whose traffic is refused, would be quick for the wrong reason.
func TestEachStationWorksOnItsTraffic(t *testing.T) {
	const frames = 1000
	t.Chdir("../../../..")
	for _, s := range stationsNamed("") {
		t.Run(s.name, func(t *testing.T) {
			dir, heard := t.TempDir(), traffic(1, frames, s.internet)
			if err := s.write(dir, heard); err != nil {
				t.Fatal(err)
			}
			read, repeated := 0, 0
			observe := func(e core.Event) {
				switch {
				case e.Notice != nil && e.Notice.Level == core.LevelError:
					t.Errorf("%s: %s", e.Notice.Source, e.Notice.Text)
				case e.Decision != nil && e.Decision.Packet != nil:
					read++
				case e.Sent != nil && e.Sent.Origin == core.OriginRepeat:
					repeated++
				}
			}
			err := replay.Run(stationtest.Load(t, dir), trafficFile, strings.NewReader(heard), replay.Options{Observe: observe}, nil)
			if err != nil || read != frames || repeated < frames/3 {
				t.Errorf("read %d of %d frames and repeated %d, with error %v", read, frames, repeated, err)
			}
		})
	}
}
