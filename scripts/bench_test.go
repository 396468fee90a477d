package scripts_test

import (
	"fmt"
	"testing"
	"time"

	"digid/core/ax25"
	"digid/core/transcript"
	"digid/internal/replay"
	"digid/internal/test/stationtest"
)

func BenchmarkStandardRules(b *testing.B) {
	c := stationtest.Load(b, stationtest.Folder(b, map[string]string{"digid.toml": stationtest.OnePort}))
	s, err := replay.Open(c, time.Now(), replay.Options{})
	if err != nil {
		b.Fatal(err)
	}
	defer s.Close()
	var frames [64][]byte
	for i := range frames {
		frames[i], _ = ax25.ParseText(fmt.Sprintf("N%dAB>APRS,WIDE2-2:!4903.50N/07201.75W>packet", i))
	}
	b.ReportAllocs()
	for n := 0; b.Loop(); n++ {
		_ = s.Play(transcript.Line{At: time.Duration(n) * time.Second, Kind: transcript.Rx, Port: "1", Data: frames[n%len(frames)]})
	}
}
