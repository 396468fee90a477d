package sound

import (
	"slices"
	"strings"
	"testing"
	"time"

	"digid/internal/hardware/audio"
)

func TestWarnings(t *testing.T) {
	type spell struct {
		length  time.Duration
		peak    float32
		carrier bool
	}
	hiss, packet := spell{5 * time.Minute, 0.0001, false}, spell{time.Second, 0.5, true}
	for name, c := range map[string]struct {
		spells []spell
		about  string
		count  int
	}{
		"a closed squelch":           {slices.Repeat([]spell{hiss, packet}, 20), "warning", 0},
		"a squelch that mutes":       {slices.Repeat([]spell{packet, {5 * time.Minute, 0, false}}, 20), "warning", 0},
		"loud noise":                 {[]spell{{time.Hour, 1, false}}, "warning", 0},
		"a muted card":               {[]spell{{3 * time.Hour, 0, false}}, "muted", 1},
		"a radio switched off twice": {[]spell{{3 * time.Hour, 0.0001, false}, packet, {time.Hour, 0, false}}, "silent for 30 minutes", 2},
		"clipped packets":            {[]spell{{25 * time.Minute, 1, true}}, "clipping", 3},
	} {
		var out strings.Builder
		format := audio.Format{Rate: 5, Channels: 1}
		m := newMeter(format, &display{out: &out})
		for _, s := range c.spells {
			m.write(slices.Repeat([]float32{s.peak}, format.Frames(s.length)), s.carrier)
		}
		if about, all := strings.Count(out.String(), c.about), strings.Count(out.String(), "warning"); about != c.count || all != c.count {
			t.Errorf("%s: %d warnings, %d of them with %q; want %d", name, all, about, c.about, c.count)
		}
	}
}
