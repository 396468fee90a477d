// Command replay measures how many frames "digid replay" takes in a second of CPU time, beside
// version 0.1.0 on the same traffic. It fails if the two do not transmit the same.
package main

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"time"
)

type options struct {
	digid, released, only, keep string
	frames, runs                int
	seed                        uint64
}

func main() {
	var o options
	flag.StringVar(&o.digid, "digid", "./digid", "the program to measure")
	flag.StringVar(&o.released, "released", "", "the program to compare with; left out, version 0.1.0 is built from git's history")
	flag.StringVar(&o.only, "only", "", "only the stations with this in their name")
	flag.StringVar(&o.keep, "keep", "", "a folder in which to leave the stations and their traffic")
	flag.IntVar(&o.frames, "frames", 30000, "how many frames each station hears")
	flag.IntVar(&o.runs, "runs", 3, "how often each program runs; its quickest run counts")
	flag.Uint64Var(&o.seed, "seed", 1, "another seed gives other traffic")
	flag.Parse()
	if err := run(o); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(o options) (err error) {
	chosen := stationsNamed(o.only)
	switch {
	case o.frames < 1 || o.runs < 1:
		return fmt.Errorf("-frames and -runs must be at least 1, not %d and %d", o.frames, o.runs)
	case len(chosen) == 0:
		return fmt.Errorf("no station has %q in its name", o.only)
	}
	dir := o.keep
	if dir == "" {
		if dir, err = os.MkdirTemp("", "digid-bench"); err != nil {
			return err
		}
		defer func() { _ = os.RemoveAll(dir) }()
	}
	if o.released == "" {
		if o.released, err = buildReleased(filepath.Join(dir, "released")); err != nil {
			return err
		}
	}
	fmt.Printf("digid replay, %d frames, in frames per CPU-second\n%-34s%8s%10s%10s%7s\n", o.frames, "", "sent", "0.1.0", "digid", "ratio")
	for _, s := range chosen {
		if err := compare(o, s, filepath.Join(dir, strings.ReplaceAll(s.name, ", ", "-"))); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
	}
	return nil
}

// loads finds the channel's load in telemetry. It is not compared, as 0.1.0 leaves up to 10 s of the five minutes out of it.
var loads = regexp.MustCompile(`(:T#(?:\d+,){4})\d+,\d+|Load [\d.]+ %, Tx [\d.]+ %`)

// compare runs the two programs by turns, so that a busy spell of the machine falls on both.
func compare(o options, s station, dir string) error {
	if err := s.write(dir, traffic(o.seed, o.frames, s.internet)); err != nil {
		return err
	}
	var least [2]time.Duration
	var sent [2][]byte
	for range o.runs {
		for i, program := range []string{o.released, o.digid} {
			out, cpu, err := play(program, dir)
			if err != nil {
				return err
			}
			if sent[i] = out; least[i] == 0 || cpu < least[i] {
				least[i] = cpu
			}
		}
		if !bytes.Equal(loads.ReplaceAll(sent[0], []byte("$1")), loads.ReplaceAll(sent[1], []byte("$1"))) {
			return fmt.Errorf("%s and %s transmit different frames; -keep leaves the files to look into it", o.released, o.digid)
		}
	}
	before, now := float64(o.frames)/least[0].Seconds(), float64(o.frames)/least[1].Seconds()
	fmt.Printf("%-34s%8d%10.0f%10.0f%7.2f\n", s.name, bytes.Count(sent[1], []byte("\n")), before, now, now/before)
	return nil
}

// play returns what the station transmits, and the CPU time of the whole program.
func play(program, dir string) ([]byte, time.Duration, error) {
	command := exec.Command(program, "replay", "-c", filepath.Join(dir, configFile), filepath.Join(dir, trafficFile))
	out, err := output(command)
	if err != nil {
		return nil, 0, err
	}
	return out, command.ProcessState.UserTime() + command.ProcessState.SystemTime(), nil
}

// output runs a command. Its error has what the command said on standard error.
func output(command *exec.Cmd) ([]byte, error) {
	var said bytes.Buffer
	command.Stderr = &said
	out, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n%s", command, err, bytes.TrimSpace(said.Bytes()))
	}
	return out, nil
}
