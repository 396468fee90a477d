package station

import (
	"cmp"
	"time"

	"digid/core"
	"digid/ports"
)

// problemInterval is how often the station looks for the problems that come with no notice.
const problemInterval = 30 * time.Second

// ProblemWatcher is a [Service] that is told, on the engine's goroutine, when a problem is raised or cleared.
type ProblemWatcher interface{ ProblemChanged() }

func (s *Station) problemChanged() {
	for _, service := range s.options.Services {
		if watcher, ok := service.(ProblemWatcher); ok {
			watcher.ProblemChanged()
		}
	}
}

// problems lists what is wrong with the files, the stored state, the devices and the traffic.
func (s *Station) problems() (list []core.Problem) {
	if err := s.state.LoadError; err != nil {
		title := "The saved files are not what runs"
		if s.runsFlawed {
			title = "The saved files have a mistake"
		}
		list = append(list, core.Problem{
			Kind: "files", Title: title, Text: err.Error(),
			Advice: `Correct the mistake and save. Until then the station runs what it can.`,
		})
	}
	list = append(list, s.storeProblems()...)
	for _, device := range s.ports.Status() {
		list = append(list, s.portProblems(device)...)
	}
	return append(list, s.repeats.problems(s.state.Engine.Uptime())...)
}

func (s *Station) portProblems(device ports.Status) (list []core.Problem) {
	name := device.Name
	if !device.Up {
		return []core.Problem{{
			Kind: "port-down", Subject: name, Title: "Port " + name + " is down", Text: cmp.Or(device.LastError, "it is being opened"),
			Advice: "Look at its cable or network, and at its settings. The station keeps trying.",
		}}
	}
	if radio := s.radios[name]; radio != nil {
		now := s.state.Engine.Uptime()
		list = append(radio.problems(name, now), radio.audioProblems(device, now)...)
	}
	if device.Fault != "" {
		advice := "Look at its device, and at its init. Frames are still handed to it, and may not reach the air."
		if device.Type == "sdr" {
			advice = `Look at its dongle and its radio. "digid calibrate" helps to set the gain.`
		}
		list = append(list, core.Problem{
			Kind: "port-fault", Subject: name, Title: "Port " + name + " may not work", Text: device.Fault,
			Advice: advice,
		})
	}
	return list
}
