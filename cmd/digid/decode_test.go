package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"digid/internal/test/testenv"
)

const audioPackets = "N0ABC-9>APRS,N0DIG-1*,WIDE2-1:>hello\nN0XYZ>APZDGD:!4903.50N/07201.75W-the second\n"

// audioRun is the outcome of a command line that ran in the test's own folder.
type audioRun struct {
	status         int
	stdout, stderr string
}

// runAudio runs a command line with the file stdin, if named, as its standard input.
func runAudio(t *testing.T, stdin, line string) audioRun {
	t.Helper()
	dir := t.TempDir()
	if stdin == "" {
		stdin = os.DevNull
	}
	in, inErr := os.Open(stdin)
	out, outErr := os.Create(filepath.Join(dir, "out"))
	messages, messagesErr := os.Create(filepath.Join(dir, "err"))
	if err := errors.Join(inErr, outErr, messagesErr); err != nil {
		t.Fatal(err)
	}
	oldIn, oldOut, oldErr := os.Stdin, os.Stdout, os.Stderr
	os.Stdin, os.Stdout, os.Stderr = in, out, messages
	status := execute(strings.Fields(line))
	os.Stdin, os.Stdout, os.Stderr = oldIn, oldOut, oldErr
	stdout, outErr := os.ReadFile(out.Name())
	stderr, messagesErr := os.ReadFile(messages.Name())
	if err := errors.Join(outErr, messagesErr, in.Close(), out.Close(), messages.Close()); err != nil {
		t.Fatal(err)
	}
	return audioRun{status, string(stdout), string(stderr)}
}

func (r audioRun) expect(t *testing.T, status int, stdout, inStderr string) {
	t.Helper()
	if r.status != status || r.stdout != stdout || !strings.Contains(r.stderr, inStderr) {
		t.Errorf("got status %d, output %q and messages %q;\nwant %d, %q and %q", r.status, r.stdout, r.stderr, status, stdout, inStderr)
	}
}

// audioFolder moves to a new folder that holds the files, given as name and content by turns.
func audioFolder(t *testing.T, files ...string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for i := 0; i < len(files); i += 2 {
		if err := os.WriteFile(files[i], []byte(files[i+1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

// direWolfTool runs one of Dire Wolf's programs and returns its output without the colours.
func direWolfTool(t *testing.T, line string) string {
	t.Helper()
	words := strings.Fields(line)
	out, err := exec.Command(testenv.Program(t, words[0], "direwolf"), words[1:]...).Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", line, err, out)
	}
	return regexp.MustCompile("\x1b\\[[0-9;]*[mJ]").ReplaceAllString(string(out), "")
}

func TestDecodeHearsDireWolf(t *testing.T) {
	audioFolder(t, "list", audioPackets)
	want := strings.ReplaceAll(audioPackets, "\n", "<0x0a>\n") // gen_packets sends the ends of the lines too
	for _, baud := range []int{300, 1200, 9600} {
		for _, options := range []string{"-r 44100", "-r 48000 -8", "-r 22050 -X 16"} {
			direWolfTool(t, fmt.Sprintf("gen_packets -B %d %s -o a.wav list", baud, options))
			runAudio(t, "", fmt.Sprintf("decode --baud %d a.wav", baud)).expect(t, 0, want, "a.wav: 2 frames")
		}
	}
	direWolfTool(t, "gen_packets -2 -o a.wav list") // each packet on the left, then on the right
	first, second, _ := strings.Cut(want, "\n")
	runAudio(t, "", "decode a.wav").expect(t, 0, first+"\n"+first+"\n"+second+second, "stereo")
	runAudio(t, "", "decode --channel right a.wav").expect(t, 0, want, "stereo")
}

func TestDecodeOptions(t *testing.T) {
	audioFolder(t, "list", audioPackets)
	runAudio(t, "list", "encode --baud 300 --rate 8000 --mark 2110 --space 2310 -o a.wav").expect(t, 0, "", "")
	runAudio(t, "a.wav", "decode --baud 300 --mark 2110 --space 2310 --light --no-repair -v -").expect(t, 0, audioPackets, "quality")
	runAudio(t, "", "decode a.wav").expect(t, 0, "", "nothing was heard at 1200 baud")
	runAudio(t, "", "decode --baud 9600 a.wav").expect(t, 1, "", "a.wav: sample rate 8000 Hz is too low")
	runAudio(t, "", "decode --channel right a.wav").expect(t, 1, "", "a.wav: the audio is mono")
}

func TestDecodeRefusals(t *testing.T) {
	audioFolder(t, "list", audioPackets)
	for line, want := range map[string]audioRun{
		"decode list":                        {1, "", "list: not a WAV file"},
		"decode -":                           {1, "", "standard input: not a WAV file: it is empty"},
		"decode absent.wav":                  {1, "", "absent.wav: "},
		"decode .":                           {1, "", "is a folder"},
		"decode":                             {2, "", "expected"},
		"decode --baud 2400 list":            {2, "", "no modem for 2400 baud"},
		"decode --baud 9600 --mark 1200 -":   {2, "", "has no tones"},
		"decode --channel middle absent.wav": {2, "", "--channel"},
	} {
		runAudio(t, "", line).expect(t, want.status, "", want.stderr)
	}
}
