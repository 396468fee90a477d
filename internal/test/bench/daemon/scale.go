package main

import (
	"fmt"
	"math/rand/v2"
	"time"

	"digid/core/ax25"
	"digid/core/transcript"
	"digid/internal/config"
	"digid/internal/replay"
)

const (
	scalePackets = 100_000
	scaleRuns    = 5
)

// scale compares the engine's time for a packet with few and with very many stations in the heard list.
func scale() error {
	sizes := []int{100, 100_000}
	best := []time.Duration{time.Hour, time.Hour}
	for range scaleRuns {
		for i, stations := range sizes {
			took, err := timePerPacket(stations)
			if err != nil {
				return err
			}
			best[i] = min(best[i], took)
		}
	}
	fmt.Printf("\nTime for a packet: %v with %d stations heard, %v with %d; ratio %.2f\n",
		best[0], sizes[0], best[1], sizes[1], float64(best[1])/float64(best[0]))
	return nil
}

func timePerPacket(stations int) (time.Duration, error) {
	c, err := config.LoadText(configurationFile, fmt.Sprintf(digidProgram("", "").configuration+"[heard]\nsize = %d\n", 8001, stations))
	if err != nil {
		return 0, err
	}
	s, err := replay.Open(c, time.Now(), replay.Options{})
	if err != nil {
		return 0, err
	}
	defer s.Close()
	random := rand.New(rand.NewPCG(1, 1))
	var began time.Time
	for n := range stations + scalePackets {
		source := n
		if n >= stations {
			source = random.IntN(stations)
		}
		if n == stations {
			began = time.Now()
		}
		info := fmt.Sprint("!4903.50N/07201.75W>", n)
		frame := ax25.NewUI(ax25.Address{Call: fmt.Sprintf("N%05d", source)}, c.Settings.Dest, []ax25.Address{{Call: "WIDE2", SSID: 2}}, info)
		if err := s.Play(transcript.Line{At: time.Duration(n) * time.Second, Kind: transcript.Rx, Port: "1", Data: frame.Bytes()}); err != nil {
			return 0, err
		}
	}
	took := time.Since(began) / scalePackets
	if port, _ := s.Engine.Port("1"); s.Engine.HeardCount() != stations || port.Repeated != port.Heard {
		return 0, fmt.Errorf("%d stations were heard and %d of %d packets repeated", s.Engine.HeardCount(), port.Repeated, port.Heard)
	}
	return took, nil
}
