package e2e

import (
	"bytes"
	"encoding/binary"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"digid/internal/hardware/wav"
	"digid/internal/test/fake"
	"digid/internal/test/testenv"
)

// Dire Wolf's own tools make and read the audio of these tests, which is 16-bit at this rate.
const audioRate = 48000

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// genPackets returns raw mono audio of the packets, with half a second of silence after each.
func genPackets(t *testing.T, baud int, packets ...string) (raw []byte) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "packet.wav")
	for _, packet := range packets {
		cmd := exec.Command(testenv.Program(t, "gen_packets", "direwolf"), "-B", strconv.Itoa(baud), "-r", strconv.Itoa(audioRate), "-o", path, "-")
		cmd.Stdin = strings.NewReader(packet)
		check(t, cmd.Run())
		file, err := os.ReadFile(path)
		check(t, err)
		const header = 44
		raw = slices.Concat(raw, file[header:], make([]byte, audioRate))
	}
	return raw
}

var atestPacket = regexp.MustCompile(`(?m)^\[\d[\d.]*\] (.*)$`)

// atest returns the packets on one channel of a raw file, which may still be growing.
func atest(t *testing.T, path string, baud, channel, channels int) (packets []string) {
	t.Helper()
	raw, _ := os.ReadFile(path)
	var samples []float32
	for i := 2 * channel; i+1 < len(raw); i += 2 * channels {
		samples = append(samples, float32(int16(binary.LittleEndian.Uint16(raw[i:])))/32768)
	}
	file, err := os.Create(path + ".wav")
	check(t, err)
	w, err := wav.NewWriter(file, wav.Format{Rate: audioRate, Channels: 1})
	check(t, err)
	check(t, errors.Join(w.Write(append(samples, make([]float32, audioRate/10)...)), w.Finish(file), file.Close()))
	out, err := exec.Command(testenv.Program(t, "atest", "direwolf"), "-B", strconv.Itoa(baud), file.Name()).Output()
	check(t, err)
	for _, m := range atestPacket.FindAllSubmatch(regexp.MustCompile("\x1b\\[[0-9;]*[mJ]").ReplaceAll(out, nil), -1) {
		packets = append(packets, string(bytes.TrimSpace(m[1])))
	}
	return packets
}

// awaitPackets waits until decode has found as many packets as are wanted, and compares them.
func awaitPackets(t *testing.T, decode func() []string, want ...string) {
	t.Helper()
	var got []string
	fake.Eventually(t, "audio of "+strings.Join(want, ", "), func() bool {
		time.Sleep(200 * time.Millisecond) // each look costs a run of atest
		got = decode()
		return len(got) >= len(want)
	})
	if !slices.Equal(got, want) {
		t.Fatalf("the audio holds %q, want %q", got, want)
	}
}
