// Command daemon measures the built daemon beside Debian's aprx, on Linux:
// the time from a frame to its repeat, memory, idle CPU, and the cost of a long heard list.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"
	"time"
)

func main() {
	digid := flag.String("digid", "./digid", "the daemon")
	packets := flag.Int("packets", 300, "how many packets each gets")
	idle := flag.Duration("idle", 20*time.Second, "how long to watch them idle")
	flag.Parse()
	if err := errors.Join(compare(*digid, *packets, *idle), scale()); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// pause keeps aprx below the five packets a second that it allows. It also
// lets each daemon fall asleep and its caches go cold, as between real packets.
const pause = 75 * time.Millisecond

type result struct {
	times     []time.Duration
	resident  float64 // MB
	idleShare float64
}

func compare(digid string, packets int, idle time.Duration) error {
	programs := []program{aprxProgram(), digidProgram(digid, ""), digidProgram(digid, ownRules)}
	results, err := measure(programs, packets, idle)
	if err != nil {
		return err
	}
	fmt.Printf("KISS frame in to repeat out, %d packets\n%-22s%18s%18s%10s%10s\n", packets, "", "median", "99th percentile", "resident", "idle CPU")
	for i, name := range []string{"aprx", "digid", "digid, rule of its own"} {
		fmt.Printf("%-22s", name)
		for _, share := range []float64{0.5, 0.99} {
			took := quantile(results[i].times, share)
			fmt.Printf("%8.0f µs (%.2f)", took, took/quantile(results[0].times, share))
		}
		fmt.Printf("%7.1f MB%8.3f %%\n", results[i].resident, 100*results[i].idleShare)
	}
	return nil
}

// ownRules puts a sysop's rule before the standard ones.
const ownRules = `digi.route(function(p) if p.source == "N0BAD" then return digi.drop("a nuisance") end end)
digi.route(require("digi.wide").standard())`

// quantile is in microseconds.
func quantile(times []time.Duration, share float64) float64 {
	return slices.Sorted(slices.Values(times))[int(share*float64(len(times)))].Seconds() * 1e6
}

// measure gives all daemons the same packets in turn.
func measure(programs []program, packets int, idle time.Duration) ([]result, error) {
	results := make([]result, len(programs))
	var peers []*peer
	for _, p := range programs {
		peer, err := start(p)
		if err != nil {
			return nil, err
		}
		defer peer.stop()
		peers = append(peers, peer)
	}
	time.Sleep(time.Second)
	for n := range packets {
		for i, peer := range peers {
			time.Sleep(pause)
			took, err := peer.repeat(fmt.Sprintf("N%dAB>APRS,WIDE2-2:!4903.50N/07201.75W>packet %[1]d", n))
			if err != nil {
				return nil, err
			}
			results[i].times = append(results[i].times, took)
		}
	}
	time.Sleep(time.Second)
	var before []time.Duration
	for _, peer := range peers {
		before = append(before, peer.cpu())
	}
	time.Sleep(idle)
	for i, peer := range peers {
		results[i].idleShare = float64(peer.cpu()-before[i]) / float64(idle)
		results[i].resident = peer.resident()
	}
	return results, nil
}
