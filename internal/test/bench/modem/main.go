// Command modem measures the frames that "digid decode" hears and the CPU time that it takes,
// beside Dire Wolf's atest, on weak signals that it makes itself. docs/internals/performance.md has the method.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

type options struct {
	digid, atest string
	only         string
	seed         uint64
	frames       int
}

func main() {
	var o options
	flag.StringVar(&o.digid, "digid", "./digid", "the program to measure")
	flag.StringVar(&o.atest, "atest", "atest", `Dire Wolf's decoder, or "" to go without`)
	flag.StringVar(&o.only, "only", "", `only the conditions whose name contains this, such as "9600" or "FM"`)
	flag.Uint64Var(&o.seed, "seed", 1, "another seed gives other frames and other noise")
	flag.IntVar(&o.frames, "frames", 100, "frames in each condition, and seconds of each empty channel")
	flag.Parse()
	if err := run(o, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "modem benchmark:", err)
		os.Exit(1)
	}
}

func run(o options, out io.Writer) (err error) {
	if o.frames < 1 {
		return errors.New("-frames must be at least 1")
	}
	decoders, err := findDecoders(o.digid, o.atest)
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "digid-bench")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()

	r := report{out: out, decoders: decoders}
	for _, c := range conditions {
		if !strings.Contains(c.name(), o.only) {
			continue
		}
		row, err := measure(c, o, decoders, filepath.Join(dir, "audio.wav"))
		if err != nil {
			return fmt.Errorf("%s: %w", c.name(), err)
		}
		r.add(row)
	}
	if len(r.rows) == 0 {
		return fmt.Errorf("no condition has %q in its name", o.only)
	}
	return r.finish()
}

func measure(c condition, o options, decoders []decoder, path string) (row, error) {
	sent, seconds, err := c.record(path, o.seed, o.frames)
	if err != nil {
		return row{}, err
	}
	result := row{name: c.name(), baud: c.baud, sent: len(sent), seconds: seconds}
	for _, d := range decoders {
		heard, cpu, err := d.run(c.baud, path)
		if err != nil {
			return row{}, err
		}
		result.scores = append(result.scores, mark(sent, heard, cpu))
	}
	return result, nil
}
