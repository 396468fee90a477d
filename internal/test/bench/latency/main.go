// Command latency measures carrier detect and turn-around beside Debian's Dire Wolf, on Linux.
// Each program has a simulated sound card of its own, and all hear the same audio at the same time.
package main

import (
	_ "embed"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

//go:embed alsa/card.c
var cardSource string

func main() {
	plain := flag.String("plain", "", "digid without PortAudio; left out, it is built")
	portaudio := flag.String("portaudio", "", "digid with PortAudio; left out, it is built")
	flag.Parse()
	if err := compare(*plain, *portaudio); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func compare(plain, portaudio string) error {
	dir, err := os.MkdirTemp("", "digid-latency")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	c, err := newChannel()
	if err != nil {
		return err
	}
	plain, plainErr := daemon(plain, dir, "")
	portaudio, portaudioErr := daemon(portaudio, dir, "portaudio")
	if err := errors.Join(plainErr, portaudioErr, installCard(dir, c)); err != nil {
		return err
	}
	programs := []program{direWolf(), digid("digid, PortAudio", portaudio), digid("digid, plain", plain)}
	results, problems := make([][2]time.Duration, len(programs)), make([]error, len(programs))
	epoch := time.Now().Truncate(time.Second)
	var running sync.WaitGroup
	for i, p := range programs {
		running.Go(func() {
			if results[i], problems[i] = measure(p, dir, c, epoch); problems[i] != nil {
				problems[i] = fmt.Errorf("%s: %w", p.name, problems[i])
			}
		})
	}
	running.Wait()
	if err := errors.Join(problems...); err != nil {
		return err
	}
	fmt.Printf("%-18s%18s%18s\n", "1200 baud", "carrier detect", "turn-around")
	for i, p := range programs {
		fmt.Printf("%-18s", p.name)
		for j, took := range results[i] {
			fmt.Printf("%8.0f ms (%.2f)", took.Seconds()*1000, float64(took)/float64(results[0][j]))
		}
		fmt.Println()
	}
	return nil
}

func measure(p program, dir string, c *channel, epoch time.Time) (times [2]time.Duration, err error) {
	onsets, err := p.run(dir, c, epoch)
	if err == nil {
		times[0], err = c.carrierDetect(onsets)
	}
	if err == nil {
		times[1], err = c.turnAround(onsets)
	}
	return times, err
}

// daemon returns the path that was given, or that of a new build.
func daemon(given, dir, tags string) (string, error) {
	if given != "" {
		return filepath.Abs(given)
	}
	path := filepath.Join(dir, "digid"+tags)
	return path, build("", "go", "build", "-tags", tags, "-o", path, "digid/cmd/digid")
}

// installCard makes "radio" an ALSA device for programs whose home is dir.
func installCard(dir string, c *channel) error {
	library := filepath.Join(dir, "card.so")
	return errors.Join(
		build(cardSource, "cc", "-O2", "-shared", "-fPIC", "-DPIC", "-o", library, "-x", "c", "-", "-lasound"),
		os.WriteFile(filepath.Join(dir, ".asoundrc"), fmt.Appendf(nil, "pcm_type.card { lib %q }\npcm.radio { type card }\n", library), 0o600),
		os.WriteFile(filepath.Join(dir, heardFile), c.audio, 0o600),
	)
}

func build(input string, args ...string) error {
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Stdin = strings.NewReader(input)
	if text, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", strings.Join(args, " "), err, text)
	}
	return nil
}
