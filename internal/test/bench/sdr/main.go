// Command sdr measures the frames that "digid decode --iq" hears in simulated scenes, and its CPU time.
// Beside it, digid and Dire Wolf's atest get the audio that an FM receiver makes of the same samples.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

type options struct {
	digid, atest, only string
	seed               uint64
	frames             int
}

func main() {
	var o options
	flag.StringVar(&o.digid, "digid", "./digid", "the program to measure")
	flag.StringVar(&o.atest, "atest", "atest", "Dire Wolf's decoder")
	flag.StringVar(&o.only, "only", "", `only the conditions whose name contains this, such as "pairs" or "channels"`)
	flag.Uint64Var(&o.seed, "seed", 1, "another seed gives other frames and other noise")
	flag.IntVar(&o.frames, "frames", 60, "frames in each condition, and seconds of the empty channel")
	flag.Parse()
	if err := run(o, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "SDR benchmark:", err)
		os.Exit(1)
	}
}

func run(o options, out io.Writer) (err error) {
	if o.frames < 1 {
		return errors.New("-frames must be at least 1")
	}
	dir, err := os.MkdirTemp("", "digid-bench")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	head := "| Simulated scene | Sent | atest | atest best | digid, audio | digid, IQ | False | Twice | CPU to atest | to atest best |\n" +
		"|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|\n"
	for _, c := range conditions {
		if strings.Contains(c.name, o.only) {
			row, err := measure(c, o, dir)
			if err != nil {
				return fmt.Errorf("%s: %w", c.name, err)
			}
			if _, err := fmt.Fprint(out, head, row); err != nil {
				return err
			}
			head = ""
		}
	}
	if strings.Contains("two channels", o.only) {
		return compareChannels(o, out)
	} else if head != "" {
		return fmt.Errorf("no condition has %q in its name", o.only)
	}
	return nil
}

func measure(c condition, o options, dir string) (row string, err error) {
	scene, sent, err := c.scene(o.seed, o.frames)
	if err != nil {
		return "", err
	}
	samples, audio := filepath.Join(dir, "samples.cu8"), filepath.Join(dir, "audio.wav")
	if err := record(scene, samples, audio); err != nil {
		return "", err
	}
	row = fmt.Sprintf("| %s | %d |", c.name, len(sent))
	var cpu []time.Duration
	var output []byte
	for _, cmd := range []*exec.Cmd{
		exec.Command(o.atest, audio),
		exec.Command(o.atest, "-P", "DE+", "-D", "1", audio),
		exec.Command(o.digid, "decode", audio),
		exec.Command(o.digid, "decode", "--iq", "cu8", "--rate", fmt.Sprint(rate), "--offset", fmt.Sprint(offset), samples),
	} {
		if output, err = cmd.Output(); err != nil {
			return "", fmt.Errorf("%v: %w", cmd, err)
		}
		row += fmt.Sprintf(" %d |", found(sent, string(output)))
		cpu = append(cpu, cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime())
	}
	unsent, twice := mistakes(sent, string(output))
	return row + fmt.Sprintf(" %d | %d | %.2f | %.2f |\n", unsent, twice, cpu[3].Seconds()/cpu[0].Seconds(), cpu[3].Seconds()/cpu[1].Seconds()), nil
}

// found counts the packets that a decoder printed.
func found(sent map[string]bool, output string) (n int) {
	for packet := range sent {
		if strings.Contains(output, packet) {
			n++
		}
	}
	return n
}

// mistakes counts the lines of digid's output that were never sent, and those that came before.
func mistakes(sent map[string]bool, output string) (unsent, twice int) {
	seen := map[string]bool{}
	for line := range strings.Lines(output) {
		if line = strings.TrimSuffix(line, "\n"); !sent[line] {
			unsent++
		} else if seen[line] {
			twice++
		}
		seen[line] = true
	}
	return unsent, twice
}
