package main

import (
	"fmt"
	"io"
	"math"
	"time"

	"digid/modem/iq"
	"digid/modem/iq/simulate"
)

// compareChannels times one channel and two at 2.048 MS/s. The second has the same traffic as the first.
// No command hears two channels of a file, so this runs the receiver itself, and takes the best of three runs.
func compareChannels(o options, out io.Writer) error {
	const wide, apart = 2048000, -600000
	scene, _, err := condition{fill: busy(0.3)}.scene(o.seed, min(o.frames, 10))
	if err != nil {
		return err
	}
	for _, b := range scene.Bursts {
		b.Offset += apart
		scene.Bursts = append(scene.Bursts, b)
	}
	scene.Rate = wide
	samples, err := simulate.New(scene)
	if err != nil {
		return err
	}
	raw, err := io.ReadAll(samples)
	if err != nil {
		return err
	}
	channels := []iq.Channel{{Offset: offset, Baud: 1200}, {Offset: offset + apart, Baud: 1200}}
	took, frames := [2]float64{math.Inf(1), math.Inf(1)}, [2]int{}
	for round := range 6 {
		n := round % 2
		frames[n] = 0
		receiver, err := iq.NewReceiver(iq.Config{Format: iq.CU8, Rate: wide, Channels: channels[:n+1]}, func(iq.Frame) { frames[n]++ })
		if err != nil {
			return err
		}
		began := time.Now()
		receiver.Write(raw)
		receiver.Flush()
		took[n] = min(took[n], time.Since(began).Seconds())
		receiver.Close()
	}
	_, err = fmt.Fprintf(out, "\nAt 2.048 MS/s one channel (%d frames) takes %.1f%% of a core. Two (%d frames) take %.2f times that.\n",
		frames[0], 100*took[0]/scene.Length.Seconds(), frames[1], took[1]/took[0])
	return err
}
