package config

import (
	"time"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/config/tomldoc"
)

const day = 24 * time.Hour

func readGuards(root *tomldoc.Table, s *core.Settings) {
	loops := root.Table("loops")
	s.AllowOwnSource = loops.Bool("allow_own_source", false)
	s.AllowOwnPath = loops.Bool("allow_own_path", false)

	t, d := root.Table("duplicates"), &s.Duplicates
	keys := map[string]core.DuplicateKey{"standard": core.KeyStandard, "exact": core.KeyExact, "source-info": core.KeySourceInfo}
	d.Key = keys[t.Choice("key", "standard", "standard", "exact", "source-info")]
	d.Window = t.Duration("window", d.Window, 0, day)
	d.ShortWindow = t.Duration("short_window", d.ShortWindow, 0, day)
	d.ShortPrefixes = ax25.Unescape(t.String("short_prefixes", ""))
	d.Shared = t.Bool("shared", false)
	d.PassDirect = t.Bool("pass_direct", false)

	heard := root.Table("heard")
	s.Heard.Size = heard.Int("size", s.Heard.Size, 0, 1_000_000)
	s.Heard.StrictDirect = heard.Bool("strict_direct", false)
}

// The default shares of a port's airtime, in percent.
const (
	// ownAirtime is far above what answers need, and leaves a runaway script no channel to jam.
	ownAirtime    = 20
	beaconAirtime = 5
	linkAirtime   = 50
)

func readAirtime(t *tomldoc.Table, p *core.Port) {
	own := t.Float("own_airtime_cap", ownAirtime, 1, 100)
	p.OwnAirtimeCap = own / 100
	p.AirtimeCap = t.Float("airtime_cap", 0, 1, 100) / 100
	p.BeaconAirtimeCap = t.Float("beacon_airtime_cap", min(beaconAirtime, own), 1, 100) / 100
	p.ClientAirtimeCap = t.Float("client_airtime_cap", own, 1, 100) / 100
	p.LinkAirtimeCap = t.Float("link_airtime_cap", linkAirtime, 1, 100) / 100
}

func readMessages(t *tomldoc.Table, m *core.MessageSettings) {
	m.Enabled = t.Bool("enabled", m.Enabled)
	m.AckDelay = t.Duration("ack_delay", m.AckDelay, 0, time.Minute)
	m.AckWindow = t.Duration("ack_window", m.AckWindow, 0, time.Minute)
	m.ReplyDelay = t.Duration("reply_delay", m.ReplyDelay, 0, 10*time.Minute)
	m.ReplySpacing = t.Duration("reply_spacing", m.ReplySpacing, 0, 10*time.Minute)
	m.RepeatWindow = t.Duration("repeat_window", m.RepeatWindow, 0, 30*day)
	m.RepeatByText = t.Bool("repeat_by_text", m.RepeatByText)
	m.MaxHops = t.Int("max_hops", m.MaxHops, 0, ax25.MaxPath)
	m.MaxReplies = t.Int("max_replies", m.MaxReplies, 1, 200)
	m.PerSender = t.Int("per_sender", m.PerSender, 1, 3600)
	m.Overall = t.Int("overall", m.Overall, 1, 3600)
	m.ReplyAcks = t.Bool("reply_acks", m.ReplyAcks)
	m.CarriageReturn = t.Bool("carriage_return", m.CarriageReturn)
	m.Loose = t.Bool("loose", m.Loose)
	if seconds := t.Floats("retries"); seconds != nil {
		m.Retries = []time.Duration{}
		last := 0.0
		for _, at := range seconds {
			if at < last+1 || at > day.Seconds() || len(seconds) > 16 {
				t.Errorf("retries", "retries must be up to 16 rising times in seconds; write it like [35, 105]")
				break
			}
			m.Retries, last = append(m.Retries, time.Duration(at*float64(time.Second))), at
		}
	}
}
