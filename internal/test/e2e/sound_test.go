//go:build linux

package e2e

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"digid/internal/test/fake"
	"digid/internal/test/radiorig"
	"digid/internal/test/stationtest"
)

// With the tag "portaudio" these tests go through PortAudio, and without it through arecord and aplay.

const rigCard = "input = \"" + radiorig.Input + "\"\noutput = \"" + radiorig.Output + "\"\n"

// soundStation returns the files of a station whose port "vhf" has these keys.
func soundStation(keys string) map[string]string {
	return map[string]string{
		"digid.toml": "callsign = \"N0DIG-1\"\nrules = \"rules.lua\"\n[ports.vhf]\ntype = \"sound\"\n" + keys,
		"rules.lua":  standardRules,
	}
}

func TestSoundCardRepeats(t *testing.T) {
	t.Parallel()
	for _, baud := range []int{300, 1200, 9600} {
		t.Run(strconv.Itoa(baud), func(t *testing.T) {
			rig := radiorig.NewFiles(t, genPackets(t, baud,
				"N0ABC-9>APRS,WIDE1-1,WIDE2-1:>one", "N0ABC-9>APRS,N0FAR*,WIDE2-1:>one", "N0DEF>APRS:>no path",
				"N0DEF>APRS,WIDE2-2:>two", "N0GHI>APRS,WIDE7-7:>three"))
			d := startStation(t, soundStation(fmt.Sprintf("%sbaud = %d\n", rigCard, baud)), rig.Env...)
			awaitPackets(t, func() []string { return atest(t, rig.Sent, baud, 0, 1) },
				"N0ABC-9>APRS,N0DIG-1*,WIDE2-1:>one", "N0DEF>APRS,N0DIG-1*,WIDE2-1:>two", "N0GHI>APRS,N0DIG-1*:>three")
			if text := strings.ToLower(d.output.String()); strings.Contains(text, "alsa lib") || strings.Contains(text, "jack") {
				t.Error("the sound libraries' noise reached the terminal")
			}
		})
	}
}

func TestTwoRadiosOnAStereoCard(t *testing.T) {
	t.Parallel()
	left, right := genPackets(t, 1200, "N0ABC>APRS,WIDE2-1:>left"), genPackets(t, 300, "N0DEF>APRS,WIDE2-1:>right")
	left = append(left, make([]byte, len(right)-len(left))...)
	var stereo []byte
	for i := 0; i < len(left); i += 2 {
		stereo = append(stereo, left[i], left[i+1], right[i], right[i+1])
	}
	rig := radiorig.NewFiles(t, stereo)
	startStation(t, soundStation(rigCard+"channel = \"left\"\n[ports.uhf]\ntype = \"sound\"\n"+rigCard+"channel = \"right\"\nbaud = 300\n"), rig.Env...)
	awaitPackets(t, func() []string { return atest(t, rig.Sent, 1200, 0, 2) }, "N0ABC>APRS,N0DIG-1*:>left")
	awaitPackets(t, func() []string { return atest(t, rig.Sent, 300, 1, 2) }, "N0DEF>APRS,N0DIG-1*:>right")
}

// ear expects, in turn, the packets that the station sends into a raw file.
type ear struct {
	t    *testing.T
	file string
	want []string
}

func (e *ear) expect(packet string) {
	e.t.Helper()
	e.want = append(e.want, packet)
	awaitPackets(e.t, func() []string {
		return slices.DeleteFunc(atest(e.t, e.file, 1200, 0, 1), func(p string) bool { return !strings.Contains(p, "N0DIG-1") })
	}, e.want...)
}

// airRadio is another station on the same real-time channel.
type airRadio struct {
	*ear
	air *radiorig.Air
}

func (r airRadio) alsa(tool, device string) *exec.Cmd {
	cmd := exec.Command(tool, "-q", "-D", device, "-t", "raw", "-f", "S16_LE", "-r", strconv.Itoa(audioRate), "-B", "200000")
	cmd.Env = append(os.Environ(), r.air.Env...)
	return cmd
}

func (r airRadio) listen() {
	file, err := os.OpenFile(r.file, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	check(r.t, err)
	defer func() { _ = file.Close() }()
	size := func() int64 { info, _ := file.Stat(); return info.Size() }
	before, cmd := size(), r.alsa("arecord", radiorig.Input)
	cmd.Stdout = file
	startProcess(r.t, cmd)
	fake.Eventually(r.t, "arecord to record", func() bool { return size() > before })
}

func (r airRadio) hear(packet string) {
	cmd := r.alsa("aplay", radiorig.Output)
	cmd.Stdin = bytes.NewReader(genPackets(r.t, 1200, packet))
	check(r.t, cmd.Run())
}

func (r airRadio) unplug() { r.air.Unplug() }
func (r airRadio) plug()   { r.air.Plug(); r.listen() }

func TestSoundCardInRealTime(t *testing.T) {
	t.Parallel()
	r := airRadio{&ear{t: t, file: filepath.Join(t.TempDir(), "air.raw")}, radiorig.NewAir(t)}
	r.listen()
	editsAndLoss(startStation(t, soundStation(rigCard), r.air.Env...), r)
}

// commandRadio feeds a command that copies a named pipe, as rtl_fm would a dongle.
type commandRadio struct {
	*ear
	dir string
}

func (r commandRadio) hear(packet string) {
	check(r.t, os.WriteFile(filepath.Join(r.dir, "dongle"), genPackets(r.t, 1200, packet), 0o600))
}

func (r commandRadio) plug() { check(r.t, syscall.Mkfifo(filepath.Join(r.dir, "dongle"), 0o600)) }

func (r commandRadio) unplug() {
	text, err := os.ReadFile(filepath.Join(r.dir, "pid"))
	check(r.t, err)
	pid, err := strconv.Atoi(strings.TrimSpace(string(text)))
	check(r.t, err)
	check(r.t, os.Remove(filepath.Join(r.dir, "dongle")))
	check(r.t, syscall.Kill(pid, syscall.SIGKILL))
}

func TestAudioCommands(t *testing.T) {
	t.Parallel()
	dir := stationtest.Folder(t, soundStation(
		"input_command = 'test -p dongle && echo $$ >pid && exec cat <>dongle'\noutput_command = 'cat >>sent.raw'\n"))
	r := commandRadio{&ear{t: t, file: filepath.Join(dir, "sent.raw")}, dir}
	r.plug()
	editsAndLoss(startDaemon(t, dir), r)
}

func TestLastPacketOfStandardInputIsRepeated(t *testing.T) {
	t.Parallel()
	dir := stationtest.Folder(t, soundStation("input_file = \"-\"\noutput_file = \"sent.raw\"\n"))
	cmd := exec.Command(digid, "run", "-c", dir)
	cmd.Stdin = bytes.NewReader(genPackets(t, 1200, "N0ABC>APRS,WIDE2-1:>last"))
	p := startProcess(t, cmd)
	p.await("standard input has ended")
	awaitPackets(t, func() []string { return atest(t, filepath.Join(dir, "sent.raw"), 1200, 0, 1) }, "N0ABC>APRS,N0DIG-1*:>last")
	if p.stop(); strings.Count(p.output.String(), "vhf: up") != 1 {
		t.Error("the port came up again without an input")
	}
}

func TestPTTIsReleasedWhenTheDaemonIsEndedMidTransmission(t *testing.T) {
	t.Parallel()
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGINT, syscall.SIGQUIT, syscall.SIGKILL} {
		t.Run(signal.String(), func(t *testing.T) {
			t.Parallel()
			radio := radiorig.NewTransceiver(t)
			// The repeat lasts ten seconds.
			card := radiorig.NewFiles(t, genPackets(t, 300, "N0ABC>APRS,WIDE2-1:>"+strings.Repeat("x", 230)))
			keys := fmt.Sprintf("%sbaud = 300\ntxdelay = 2.5\nptt = \"rigctld\"\nptt_device = %q\n", rigCard, radio.Address)
			d := startStation(t, soundStation(keys), card.Env...)
			fake.Eventually(t, "the key-up", radio.Keyed)
			d.signal(signal)
			if status := d.wait(); signal == syscall.SIGQUIT || signal == syscall.SIGKILL {
				fake.Eventually(t, "the guardian to release PTT", func() bool { return !radio.Keyed() })
			} else if status != 0 || radio.Keyed() {
				t.Errorf("exit status %d, keyed %v", status, radio.Keyed())
			} else if sent := atest(t, card.Sent, 300, 0, 1); len(sent) != 1 {
				t.Errorf("the frame on the air was not finished: %q", sent)
			}
		})
	}
}

func TestCalibrate(t *testing.T) {
	t.Parallel()
	files := soundStation("input_file = \"heard.raw\"\noutput_file = \"sent.raw\"\n")
	files["heard.raw"] = string(genPackets(t, 1200, "N0ABC>APRS,WIDE2-1:>hi<0x1b>[2J"))
	dir := stationtest.Folder(t, files)

	cmd := exec.Command(digid, "calibrate", "-c", dir)
	meter := startProcess(t, cmd)
	meter.await("(good)")
	meter.await("N0ABC>APRS,WIDE2-1:>hi<0x1b>[2J")
	meter.await("level ")
	if _, err := os.Stat(filepath.Join(dir, "sent.raw")); meter.stop() != 0 || err == nil {
		t.Error("listening failed, or opened the output")
	}

	_, stderr, status := run(t, dir, "", "calibrate", "--tone", "all", "--duration", "200ms")
	if sent, _ := os.ReadFile(filepath.Join(dir, "sent.raw")); status != 0 || len(bytes.ReplaceAll(sent, []byte{0}, nil)) < audioRate {
		t.Errorf("status %d and %d bytes of tones: %s", status, len(sent), stderr)
	}

	stationtest.Write(t, dir, "digid.toml", files["digid.toml"]+"transmit = false\n")
	if _, stderr, status := run(t, dir, "", "calibrate", "--tone", "mark"); status != 1 || !strings.Contains(stderr, "may not transmit") {
		t.Errorf("a silent station gave status %d: %s", status, stderr)
	}
}

func TestDevicesListsTheRig(t *testing.T) {
	t.Parallel()
	cmd := exec.Command(digid, "devices")
	cmd.Env = append(os.Environ(), radiorig.NewFiles(t, nil).Env...)
	out, err := cmd.CombinedOutput()
	if err != nil || !bytes.Contains(out, []byte(` = "`+radiorig.Input+`"`)) || bytes.Contains(out, []byte("ALSA lib")) {
		t.Fatalf("%v\n%s", err, out)
	}
}
