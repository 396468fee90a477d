package console

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"digid/core"
	"digid/internal/inspect/display"
	"digid/internal/replay/trial"
	"digid/internal/station"
	"digid/internal/text/suggest"
	"digid/internal/text/wildcard"
	"digid/internal/version"
	"digid/ports"
)

const (
	usualRows = 30
	maxRows   = 2000
)

// view is the station, on the engine's goroutine.
type view struct {
	*station.State
	devices []ports.Status
}

func (v view) ago(t time.Time) string {
	if t.IsZero() {
		return "never"
	}
	return v.Engine.Now().Sub(t).Round(time.Second).String() + " ago"
}

func writeStatus(out *strings.Builder, v view, _ string) error {
	fmt.Fprintf(out, "%s, digid %s, up %v, loaded %s, %d stations heard\n\n",
		v.Config.Settings.Call, version.Number, v.Engine.Uptime().Round(time.Second), v.ago(v.Loaded), v.Engine.HeardCount())
	problems := v.Engine.Problems()
	for _, p := range problems {
		fmt.Fprintf(out, "PROBLEM: %s (raised %s)\n%s\n", display.Safe(p.Title), v.ago(p.Since), indented(p.Text+"\n"+p.Advice))
	}
	writePorts(out, v)
	out.WriteString("\nscript\tfile\tstate\tfailures\n")
	var errors []string
	for _, script := range v.Rules.Status() {
		state := "running"
		if script.Suspended {
			state = "suspended"
		}
		fmt.Fprintf(out, "%s\t%s\t%s\t%d\n", script.Name, display.Safe(script.File), state, script.Failures)
		if last := script.LastError; last != "" && !slices.ContainsFunc(problems, func(p core.Problem) bool { return strings.Contains(p.Text, last) }) {
			errors = append(errors, last)
		}
	}
	for _, text := range errors {
		out.WriteString("\nlast error:\n" + indented(text))
	}
	return nil
}

// indented keeps text from the air from passing for a line of the report.
func indented(text string) string {
	return "  " + strings.ReplaceAll(display.SafeLines(text), "\n", "\n  ") + "\n"
}

// writePorts counts what each port has heard under the monitor's words, and then what it has sent.
func writePorts(out *strings.Builder, v view) {
	out.WriteString("port\tstate\theard")
	for fate := range (core.Tally{}).All {
		out.WriteString("\t" + string(fate))
	}
	sending := "\n\nport\tsent\tqueued\tlost\trefused\tload\theard itself\n"
	for _, device := range v.devices {
		port, _ := v.Engine.Port(device.Name)
		state := "up"
		if !device.Up {
			state = "down"
		}
		if port.Muted {
			state += ", muted"
		}
		fmt.Fprintf(out, "\n%s\t%s\t%d", device.Name, state, port.Heard)
		for _, count := range port.Headlines.All {
			fmt.Fprintf(out, "\t%d", count)
		}
		sending += fmt.Sprintf("%s\t%d\t%d\t%d\t%d\t%.0f%%\t%s\n",
			device.Name, device.Sent, device.Queued, device.Dropped, port.Refused, 100*port.Load, v.ago(port.LastEcho))
	}
	out.WriteString(sending)
}

func writeChanges(out *strings.Builder, v view, _ string) error {
	if v.Change == nil {
		out.WriteString("no reload has been tried on traffic since the start\n")
		return nil
	}
	fmt.Fprintf(out, "changed %s: %s\n", v.ago(v.Changed), v.Change)
	for _, d := range v.Change.Differences {
		fmt.Fprintf(out, "\n%s rx %s %s\n", d.At.Format(time.TimeOnly), d.Before.Port, display.Safe(d.Before.Text()))
		for i, side := range []*core.Decision{d.Before, d.After} {
			fate, by := side.Headline()
			fmt.Fprintf(out, "  %s\t%s\t%s\n", [...]string{"before", "now"}[i], display.Fate(side, fate, by), display.Safe(trial.Repeats(side)))
		}
	}
	return nil
}

func writeHeard(out *strings.Builder, v view, argument string) error {
	pattern, rows := "*", usualRows
	if count, err := strconv.Atoi(argument); err == nil {
		rows = min(count, maxRows)
	} else if argument != "" {
		pattern, rows = argument, maxRows
	}
	calls := wildcard.NewCalls([]string{pattern})
	out.WriteString("call\tport\tlast\tpackets\thops\twhere\n")
	for h := range v.Engine.HeardList() {
		if calls.Match(h.Call) == nil {
			continue
		}
		if rows--; rows < 0 {
			break
		}
		where := ""
		if here := v.Engine.Position(); here != nil && h.Position != nil {
			where = fmt.Sprintf("%.1f km at %.0f°", here.Distance(*h.Position), here.Bearing(*h.Position))
		} else if h.Position != nil {
			where = fmt.Sprintf("%.4f, %.4f", h.Position.Latitude, h.Position.Longitude)
		}
		fmt.Fprintf(out, "%s\t%s\t%s\t%d\t%d\t%s\n", display.Safe(h.Call), h.Port, v.ago(h.Last), h.Count, h.Hops, where)
	}
	return nil
}

func writeDuplicates(out *strings.Builder, v view, _ string) error {
	out.WriteString("packet\tport\tage\tleft\n")
	list := v.Engine.Duplicates()
	for _, d := range list[:min(len(list), maxRows)] {
		fmt.Fprintf(out, "%s\t%s\t%v\t%v\n", display.Safe(d.Source.String()+">"+d.Dest.String()), d.Port, d.Age.Round(time.Second), d.Left.Round(time.Second))
	}
	return nil
}

// ports returns the one port that an argument names, or with none all that can transmit.
func (v view) ports(argument string) ([]string, error) {
	var names []string
	for _, p := range v.Config.Settings.Ports {
		if !p.ReceiveOnly {
			names = append(names, p.Name)
		}
	}
	if argument == "" {
		return names, nil
	}
	if !slices.Contains(names, argument) {
		return nil, fmt.Errorf("no port %q transmits%s", argument, suggest.Hint(argument, names))
	}
	return []string{argument}, nil
}

func sendBeacons(out *strings.Builder, v view, argument string) error {
	names, err := v.ports(argument)
	if err != nil {
		return err
	}
	count := func() (own uint64) {
		for _, name := range names {
			port, _ := v.Engine.Port(name)
			own += port.Own
		}
		return own
	}
	before := count()
	v.Engine.BeaconNow(argument)
	fmt.Fprintf(out, "beacons queued: %d\n", count()-before)
	return nil
}

func mute(muted bool) func(*strings.Builder, view, string) error {
	return func(out *strings.Builder, v view, argument string) error {
		names, err := v.ports(argument)
		for _, name := range names {
			v.Host.Mute(name, muted)
			fmt.Fprintf(out, "%s %s\n", name, map[bool]string{true: "is muted", false: "transmits"}[muted])
		}
		return err
	}
}
