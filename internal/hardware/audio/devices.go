package audio

import "digid/internal/hardware/helper"

// Device is a device that the sound system knows by name.
type Device struct {
	Name           string
	Records, Plays bool
}

// Helper runs PortAudio for the station. The program must call Helper.Run first.
var Helper = helper.Job[request]{Name: "portaudio", Do: serve}

// request tells the helper what to do. Without a direction it lists the devices.
type request struct {
	Direction direction
	Device    string
	Format    Format
}
