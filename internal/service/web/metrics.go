package web

import (
	"maps"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"digid/core"
	"digid/internal/service/web/exposition"
)

func (v *snapshot) encodeMetrics() ([]byte, error) {
	samples := exposition.Process()
	collector{v}.collect(metrics{out: &samples})
	return exposition.Text("digid_", samples)
}

// collector gives a snapshot's figures. Its labels come from the station's files, never from the air.
type collector struct{ *snapshot }

func (c collector) collect(m metrics) {
	s := c.status()
	m.with("version", s.Version).with("call", s.Call).gauge("info", "Always 1; the labels name the station.", 1)
	m.gauge("uptime_seconds", "Time since the start.", s.UptimeSeconds)
	m.gauge("goroutines", "Goroutines of the process.", number(runtime.NumGoroutine()))
	m.gauge("heard_stations", "Entries in the heard list.", number(s.Stations))
	m.gauge("load_error", "1 if the saved files are not what runs.", oneIf(s.LoadError != ""))
	m.counter("reloads_total", "Successful reloads.", number(s.Reloads))
	for fate, count := range map[core.Fate]uint64{core.FateRepeated: s.Repeated, core.FateDropped: s.Dropped} {
		m.with("fate", string(fate)).counter("packets_total", "Packets heard, by their fate.", number(count))
	}
	m.gauge("problems", "Problems that stand.", number(len(s.Problems)))
	for _, p := range c.problemsByLabels() {
		m.with("kind", p.Kind).with("subject", p.Subject).gauge("problem_since_timestamp_seconds", "When a standing problem was raised.", unixTime(p.Since))
	}
	for guard, count := range s.Guards {
		m.with("guard", string(guard)).counter("guard_drops_total", "Packets that a guard dropped.", number(count))
	}
	for _, level := range []core.Level{core.LevelInfo, core.LevelWarning, core.LevelError} {
		m.with("level", string(level)).counter("notices_total", "Notices in the log.", number(c.record.notices[level]))
	}
	for _, port := range s.Ports {
		m.with("port", port.Name).port(port)
	}
	for _, rule := range s.Rules {
		m.with("file", rule.File).with("line", strconv.Itoa(rule.Line)).with("rule", rule.Name).rule(rule.ruleHits)
	}
	for _, script := range s.Scripts {
		m := m.with("script", script.Name).with("file", script.File)
		m.gauge("script_suspended", "1 if the add-on is suspended.", oneIf(script.Suspended))
		m.counter("script_failures_total", "Calls that failed since the last reload.", number(script.Failures))
	}
}

// problemsByLabels names a problem that a script has raised by the script alone, since its title may be from the air.
func (c collector) problemsByLabels() map[[2]string]problem {
	oldest := map[[2]string]problem{}
	for _, p := range slices.Backward(c.status().Problems) {
		if p.Kind == "script" {
			p.Subject, _, _ = strings.Cut(p.Subject, ":")
		}
		oldest[[2]string{p.Kind, p.Subject}] = p
	}
	return oldest
}

func (m metrics) port(p portData) {
	for fate, count := range p.Headlines {
		m.with("headline", string(fate)).counter("port_headlines_total", "Frames heard, by what happened to them.", number(count))
	}
	m.gauge("port_up", "1 if the port's device is open.", oneIf(p.Up))
	m.gauge("port_muted", "1 if the transmitter is muted.", oneIf(p.Muted))
	m.gauge("port_queued_frames", "Frames that wait to be sent.", number(p.Queued))
	m.gauge("port_load_ratio", "Share of the last five minutes in which the channel carried frames.", p.Load)
	m.gauge("port_transmit_load_ratio", "Share of the last five minutes in which the station transmitted.", p.TransmitLoad)
	m.gauge("port_audio_level_dbfs", "Peak input level of a sound port.", p.Level)
	m.gauge("port_last_heard_timestamp_seconds", "When the port last heard a frame; 0 if never.", unixTime(p.LastHeard))
	m.gauge("port_last_echo_timestamp_seconds", "When the port last heard the station repeated; 0 if never.", unixTime(p.LastEcho))
	m.counter("port_heard_total", "Frames heard.", number(p.Heard))
	m.counter("port_invalid_total", "Frames heard that were not valid.", number(p.Invalid))
	m.counter("port_garbage_total", "Input that was no frame.", number(p.Garbage))
	m.counter("port_repeated_total", "Repeats handed to the port.", number(p.Repeated))
	m.counter("port_own_total", "Other frames handed to the port.", number(p.Own))
	m.counter("port_refused_total", "Frames that a guard or a hook kept from the port.", number(p.Refused))
	m.counter("port_sent_total", "Frames that the device sent.", number(p.Sent))
	m.counter("port_lost_total", "Frames that the port dropped unsent.", number(p.Lost))
	m.counter("port_opened_total", "Times that the port came up.", number(p.Opened))
	m.counter("port_overruns_total", "Times that received audio was lost.", number(p.Overruns))
	m.counter("port_underruns_total", "Transmissions that had a gap.", number(p.Underruns))
	m.counter("port_airtime_seconds_total", "Airtime of the frames handed to the port.", p.AirtimeSeconds)
}

func (m metrics) rule(hits ruleHits) {
	for result, count := range map[string]uint64{"repeated": hits.Repeated, "dropped": hits.Dropped, "failed": hits.Failed} {
		m.with("result", result).counter("rule_hits_total", "Packets that a rule settled or failed on since the last reload.", number(count))
	}
}

// metrics emits figures that share labels.
type metrics struct {
	out    *[]exposition.Sample
	labels map[string]string
}

func (m metrics) with(name, value string) metrics {
	labels := map[string]string{name: value}
	maps.Copy(labels, m.labels)
	return metrics{m.out, labels}
}

func (m metrics) gauge(name, help string, value number) { m.emit(exposition.Gauge, name, help, value) }

func (m metrics) counter(name, help string, value number) {
	m.emit(exposition.Counter, name, help, value)
}

func (m metrics) emit(kind exposition.Kind, name, help string, value number) {
	if value.known() {
		*m.out = append(*m.out, exposition.Sample{Kind: kind, Name: name, Help: help, Labels: m.labels, Value: float64(value)})
	}
}

func oneIf(holds bool) number {
	if holds {
		return 1
	}
	return 0
}

func unixTime(i instant) number {
	if time.Time(i).IsZero() {
		return 0
	}
	return number(time.Time(i).Unix())
}
