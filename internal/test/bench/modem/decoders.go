package main

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"time"

	"digid/core/ax25"
)

// decoder is a program with its options.
type decoder struct {
	name    string
	program string
	options func(baud int) []string
	parse   func(output string) (packets []string)
}

// The decoders that the ratios are taken between.
const digidName, atestName, bestAtestName = "digid", "atest", "atest best"

// bestAtest has the profiles with which Dire Wolf 1.6 hears the most, short of guessing at bits.
var bestAtest = map[int]string{300: "-P DE+", 1200: "-P DE+ -D 1", 9600: "-P +"}

func findDecoders(digid, atest string) ([]decoder, error) {
	if _, err := exec.LookPath(digid); err != nil {
		return nil, fmt.Errorf(`%w; "make bench" builds it first`, err)
	}
	ours := func(name string, flags ...string) decoder {
		options := func(baud int) []string { return append([]string{"decode", "--baud", strconv.Itoa(baud)}, flags...) }
		return decoder{name, digid, options, digidPackets}
	}
	decoders := []decoder{ours(digidName), ours("no repair", "--no-repair"), ours("light", "--light")}
	if atest == "" {
		return decoders, nil
	}
	if _, err := exec.LookPath(atest); err != nil {
		return nil, fmt.Errorf(`%w; install Debian's package direwolf, or go without by -atest ""`, err)
	}
	peer := func(name string, flags map[int]string) decoder {
		options := func(baud int) []string { return strings.Fields(fmt.Sprintf("-h -B %d %s", baud, flags[baud])) }
		return decoder{name, atest, options, atestPackets}
	}
	return append(decoders, peer(atestName, nil), peer(bestAtestName, bestAtest)), nil
}

// run returns the packets in a WAV file, and the user and system time that finding them took.
func (d decoder) run(baud int, path string) ([]string, time.Duration, error) {
	var messages bytes.Buffer
	cmd := exec.Command(d.program, append(d.options(baud), path)...)
	cmd.Stderr = &messages
	output, err := cmd.Output()
	if err != nil {
		return nil, 0, fmt.Errorf("%v: %w\n%s", cmd, err, &messages)
	}
	return d.parse(string(output)), cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), nil
}

func digidPackets(output string) []string {
	return strings.FieldsFunc(output, func(r rune) bool { return r == '\n' })
}

var dumpLine = regexp.MustCompile(`(?m)^  ([0-9a-f]{3}): ((?: [0-9a-f]{2}){1,16})`)

// atestPackets reads the hexadecimal dumps, which unlike its monitor text lose nothing.
func atestPackets(output string) (packets []string) {
	var frames [][]byte
	for _, line := range dumpLine.FindAllStringSubmatch(output, -1) {
		if line[1] == "000" || frames == nil {
			frames = append(frames, nil)
		}
		data, _ := hex.DecodeString(strings.ReplaceAll(line[2], " ", "")) // the pattern admits only pairs of digits
		frames[len(frames)-1] = append(frames[len(frames)-1], data...)
	}
	for _, frame := range frames {
		packets = append(packets, ax25.Format(frame))
	}
	return packets
}
