package console

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"digid/internal/inspect/display"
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
	out.WriteString("port\tstate\theard\trepeated\town\tdropped\tload\theard itself\n")
	var problems []string
	for _, device := range v.devices {
		port, _ := v.Engine.Port(device.Name)
		state := "up"
		if !device.Up {
			state, problems = "down", append(problems, device.Name+": "+device.LastError)
		}
		if port.Muted {
			state += ", muted"
		}
		fmt.Fprintf(out, "%s\t%s\t%d\t%d\t%d\t%d\t%.0f%%\t%s\n",
			device.Name, state, port.Heard, port.Repeated, port.Own, device.Dropped, 100*port.Load, v.ago(port.LastEcho))
	}
	out.WriteString("\nscript\tfile\tstate\tfailures\n")
	for _, script := range v.Rules.Status() {
		state := "running"
		if script.Suspended {
			state = "suspended"
		}
		fmt.Fprintf(out, "%s\t%s\t%s\t%d\n", script.Name, display.Safe(script.File), state, script.Failures)
		if script.LastError != "" {
			problems = append(problems, script.LastError)
		}
	}
	if v.LoadError != nil {
		problems = append(problems, "the files on disk are not what runs: "+v.LoadError.Error())
	}
	for _, problem := range problems {
		out.WriteString("\n" + display.SafeLines(problem) + "\n")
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
	fmt.Fprintf(out, "beacons sent: %d\n", count()-before)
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
