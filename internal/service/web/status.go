package web

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"time"

	"digid/core"
	"digid/internal/inspect/display"
	"digid/internal/version"
	"digid/rules"
)

// The names in JSON, here and in the other files, are promised by docs/reference/web.md.
type statusData struct {
	Call          string  `json:"call"`
	Version       string  `json:"version"`
	Time          instant `json:"time"`
	UptimeSeconds number  `json:"uptime_seconds"`
	Latitude      number  `json:"latitude"`
	Longitude     number  `json:"longitude"`

	Loaded    instant `json:"loaded"`
	Reloads   uint64  `json:"reloads"`
	LoadError string  `json:"load_error"`

	Repeated uint64  `json:"repeated"`
	Dropped  uint64  `json:"dropped"`
	Stations int     `json:"stations"`
	LastEcho instant `json:"last_echo"`

	Problems []problem             `json:"problems"`
	Ports    []portData            `json:"ports"`
	Rules    []ruleData            `json:"rules"`
	Guards   map[core.Guard]uint64 `json:"guards"`
	Scripts  []scriptData          `json:"scripts"`
}

type problem struct {
	Kind    string  `json:"kind"`
	Subject string  `json:"subject"`
	Title   string  `json:"title"`
	Text    string  `json:"text"`
	Advice  string  `json:"advice"`
	Since   instant `json:"since"`
}

// portData leaves out what the port opens, which may be a command line with a password.
type portData struct {
	Name        string  `json:"name"`
	Description string  `json:"description"`
	Type        string  `json:"type"`
	Medium      string  `json:"medium"`
	Call        string  `json:"call"`
	Baud        int     `json:"baud"`
	Transmit    bool    `json:"transmit"`
	Up          bool    `json:"up"`
	Muted       bool    `json:"muted"`
	Since       instant `json:"since"`
	LastError   string  `json:"last_error"`

	Heard          uint64               `json:"heard"`
	Invalid        uint64               `json:"invalid"`
	Garbage        uint64               `json:"garbage"`
	Repeated       uint64               `json:"repeated"`
	Own            uint64               `json:"own"`
	Refused        uint64               `json:"refused"`
	Sent           uint64               `json:"sent"`
	Lost           uint64               `json:"lost"`
	Opened         uint64               `json:"opened"`
	Overruns       uint64               `json:"overruns"`
	Underruns      uint64               `json:"underruns"`
	Queued         int                  `json:"queued"`
	AirtimeSeconds number               `json:"airtime_seconds"`
	Headlines      map[core.Fate]uint64 `json:"headlines"`

	Load         number  `json:"load"`
	TransmitLoad number  `json:"transmit_load"`
	Level        number  `json:"level"`
	Carrier      bool    `json:"carrier"`
	LastHeard    instant `json:"last_heard"`
	LastEcho     instant `json:"last_echo"`
}

type ruleName struct {
	Name string `json:"name"`
	File string `json:"file"`
	Line int    `json:"line"`
}

type ruleData struct {
	ruleName
	ruleHits
}

type scriptData struct {
	Name      string `json:"name"`
	File      string `json:"file"`
	Suspended bool   `json:"suspended"`
	Failures  uint64 `json:"failures"`
	LastError string `json:"last_error"`
	Status    any    `json:"status"`
}

func (v *snapshot) describeStatus() *statusData {
	s := &statusData{
		Call: v.config.Settings.Call.String(), Version: version.Number,
		Time: instant(v.now), UptimeSeconds: round(v.uptime.Seconds(), 3), Latitude: unknown, Longitude: unknown,
		Loaded: instant(v.loaded), Reloads: v.reloads,
		Repeated: v.record.repeated, Dropped: v.record.dropped, Stations: v.heardCount,
		Problems: []problem{}, Ports: []portData{}, Rules: v.describeRules(), Guards: v.record.guards,
	}
	if v.position != nil {
		s.Latitude, s.Longitude = round(v.position.Latitude, 5), round(v.position.Longitude, 5)
	}
	if v.loadError != nil {
		s.LoadError = report(v.loadError.Error())
	}
	for _, port := range v.ports {
		s.Ports = append(s.Ports, describePort(port))
		if port.LastEcho.After(time.Time(s.LastEcho)) {
			s.LastEcho = instant(port.LastEcho)
		}
	}
	for _, script := range v.scripts {
		s.Scripts = append(s.Scripts, describeScript(script))
	}
	for _, p := range v.problems {
		s.Problems = append(s.Problems, problem{p.Kind, display.Safe(p.Subject), reportLine(p.Title), report(p.Text), report(p.Advice), instant(p.Since)})
	}
	return s
}

func describePort(p portSnapshot) portData {
	d := portData{
		Name: p.Name, Description: display.Safe(p.Description), Type: p.device.Type, Medium: p.Medium.String(),
		Call: p.Call.String(), Baud: p.Baud, Transmit: !p.ReceiveOnly,
		Up: p.device.Up, Muted: p.Muted, Since: instant(p.device.Since), LastError: report(p.device.LastError),
		Heard: p.Heard, Invalid: p.Invalid, Garbage: p.device.Garbage, Repeated: p.Repeated, Own: p.Own, Refused: p.Refused,
		Sent: p.device.Sent, Lost: p.device.Dropped, Opened: p.device.Opened, Queued: p.device.Queued,
		AirtimeSeconds: round(p.Counters.Airtime.Seconds(), 3), Load: round(p.Load, 4), TransmitLoad: round(p.TransmitLoad, 4),
		Overruns: p.device.Overruns, Underruns: p.device.Underruns, Headlines: maps.Collect(p.Headlines.All),
		Level: unknown, LastHeard: instant(p.LastHeard), LastEcho: instant(p.LastEcho),
	}
	if p.device.HasAudio {
		d.Level, d.Carrier = round(p.device.Level, 1), p.device.Carrier
	}
	return d
}

func nameRule(r core.Rule) ruleName {
	return ruleName{display.Safe(r.Name), display.Safe(r.File), r.Line}
}

// describeRules lists each declared rule once, and then the hooks that have settled a packet.
func (v *snapshot) describeRules() []ruleData {
	hit := slices.SortedFunc(maps.Keys(v.record.rules), func(a, b core.Rule) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Name, b.Name))
	})
	list, listed := []ruleData{}, map[ruleName]bool{}
	for _, rule := range slices.Concat(v.rules, hit) {
		if name := nameRule(rule); !listed[name] {
			list, listed[name] = append(list, ruleData{name, v.record.rules[rule]}), true
		}
	}
	return list
}

func describeScript(s rules.ScriptStatus) scriptData {
	var published any
	_ = json.Unmarshal([]byte(s.JSON), &published) // it stays nil if the script published nothing
	return scriptData{
		Name: display.Safe(s.Name), File: display.Safe(s.File), Suspended: s.Suspended,
		Failures: s.Failures, LastError: report(s.LastError), Status: reportData(published),
	}
}
