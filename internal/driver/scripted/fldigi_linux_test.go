package scripted_test

import (
	"bytes"
	"encoding/binary"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"digid/core"
	"digid/internal/test/fake"
	"digid/internal/test/stationtest"
	"digid/internal/test/testenv"
	"digid/ports"
)

const (
	arqAddress = "127.0.0.1:7322"
	// The sound is 8000 samples of two bytes a second. It moves in blocks of 0.1 s, several times as fast as on the air.
	bytesPerSecond, block, blockPause = 16000, 1600, 10 * time.Millisecond

	fldigiSettings = `<FLDIGI_DEFS>
<MYCALL>N0DIG</MYCALL>
<AUDIOIO>2</AUDIOIO>
<INSAMPLERATE>8000</INSAMPLERATE>
<OUTSAMPLERATE>8000</OUTSAMPLERATE>
<PSKSWEETSPOT>2100</PSKSWEETSPOT>
<STARTATSWEETSPOT>1</STARTATSWEETSPOT>
<CHECK_FOR_UPDATES>0</CHECK_FOR_UPDATES>
<USEPSKREP>0</USEPSKREP>
<PSKREP_AUTOSTART>0</PSKREP_AUTOSTART>
<DXC_AUTO_CONNECT>0</DXC_AUTO_CONNECT>
</FLDIGI_DEFS>
`
)

// isolated reports whether the test has a network with only loopback. If not, it runs the test again in one.
func isolated(t *testing.T) bool {
	ip, unshare := testenv.Program(t, "ip", "iproute2"), testenv.Program(t, "unshare", "util-linux")
	if os.Getenv("DIGID_TEST_ISOLATED") != "" {
		if out, err := exec.Command(ip, "link", "set", "lo", "up").CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, out)
		}
		return true
	}
	if out, err := exec.Command(unshare, "-Urni", "true").CombinedOutput(); err != nil {
		testenv.Missing(t, "no network namespace: %v: %s", err, out)
	}
	again := exec.Command(unshare, "-Urni", os.Args[0], "-test.v", "-test.run=^"+t.Name()+"$")
	again.Env = append(os.Environ(), "DIGID_TEST_ISOLATED=1")
	out, err := again.CombinedOutput()
	if t.Logf("%s", out); err != nil || !bytes.Contains(out, []byte("--- PASS: "+t.Name())) {
		t.Fatalf("it did not pass in its namespace: %v", err)
	}
	return false
}

// radio stands where fldigi's transceiver would be.
type radio struct {
	mu      sync.Mutex
	sent    []byte
	echoing bool
}

// record keeps what fldigi plays, but for silence: a busy machine leaves gaps that a sound card would not have.
func (r *radio) record(speaker io.Reader) {
	var quiet []byte
	for sound := make([]byte, block); ; time.Sleep(blockPause) {
		if _, err := io.ReadFull(speaker, sound); err != nil {
			return
		}
		r.mu.Lock()
		for i := 0; i < block; i += 2 {
			if sound[i]|sound[i+1] == 0 {
				quiet = append(quiet, 0, 0)
				continue
			}
			if len(quiet) < 16 { // the signal itself passes through zero
				r.sent = append(r.sent, quiet...)
			}
			r.sent, quiet = append(r.sent, sound[i:i+2]...), nil
		}
		r.mu.Unlock()
	}
}

// play gives fldigi faint noise at its true speed and, while echoing is set, what it has sent: faster, and again after each second.
func (r *radio) play(microphone io.Writer) {
	random := rand.New(rand.NewPCG(1, 2))
	for at := 0; ; {
		sound, pause := make([]byte, block), 100*time.Millisecond
		for i := 0; i < block; i += 2 {
			binary.LittleEndian.PutUint16(sound[i:], uint16(random.IntN(21)-10))
		}
		r.mu.Lock()
		if !r.echoing || at > len(r.sent)+bytesPerSecond {
			at = 0
		} else if at += block; at <= len(r.sent) {
			copy(sound, r.sent[at-block:])
			pause = 2 * blockPause
		}
		r.mu.Unlock()
		if _, err := microphone.Write(sound); err != nil {
			return
		}
		time.Sleep(pause)
	}
}

func (r *radio) length() time.Duration {
	r.mu.Lock()
	defer r.mu.Unlock()
	return time.Duration(len(r.sent)) * time.Second / bytesPerSecond
}

// echo waits for a transmission of nearly that length, plays it back until it is heard, and returns how long it was.
func (r *radio) echo(t *testing.T, s *fake.Station, nearly time.Duration, packet string) time.Duration {
	fake.Eventually(t, "fldigi to send", func() bool {
		return r.length() > nearly*95/100 && strings.Contains(ask("main.get_trx_state"), "RX")
	})
	r.mu.Lock()
	r.echoing = true
	r.mu.Unlock()
	for heard := ""; heard != packet; { // the packet before may be heard twice
		heard = asHeard(fake.Receive(t, s.Heard, packet))
	}
	length := r.length()
	r.mu.Lock()
	defer r.mu.Unlock()
	r.sent, r.echoing = nil, false
	return length
}

func startFldigi(t *testing.T) *radio {
	dir := stationtest.Folder(t, map[string]string{"fldigi_def.xml": fldigiSettings})
	t.Setenv("HOME", dir)
	t.Setenv("XDG_RUNTIME_DIR", dir)
	t.Setenv("PULSE_SERVER", "unix:"+dir+"/pulse.sock")
	const format = " format=s16le rate=8000 channels=1"
	fake.Start(t, dir, testenv.Program(t, "pulseaudio", "pulseaudio"), "-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no",
		"--disable-shm", "-L", "module-pipe-sink file="+dir+"/out"+format, "-L", "module-pipe-source file="+dir+"/in"+format,
		"-L", "module-native-protocol-unix auth-anonymous=1 socket="+dir+"/pulse.sock")
	screen := fake.Start(t, dir, testenv.Program(t, "Xvfb", "xvfb"), "-displayfd", "1", "-nolisten", "tcp", "-nolisten", "unix")
	screen.Await("0\n") // the first display, since the namespace is new
	t.Setenv("DISPLAY", ":0")
	fake.Eventually(t, "PulseAudio", func() bool { _, err := os.Stat(dir + "/pulse.sock"); return err == nil })
	pipe := func(name string) *os.File {
		f, err := os.OpenFile(filepath.Join(dir, name), os.O_RDWR, 0)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = f.Close() })
		return f
	}
	r := &radio{}
	go r.record(pipe("out"))
	go r.play(pipe("in"))
	fake.Start(t, dir, testenv.Program(t, "fldigi", "fldigi"), "--config-dir", dir, "--home-dir", dir)
	// Its sockets open before it has finished starting, and what they get until then may be lost.
	pactl := testenv.Program(t, "pactl", "pulseaudio-utils")
	fake.Eventually(t, "fldigi to listen", func() bool {
		out, _ := exec.Command(pactl, "list", "short", "source-outputs").Output() // it is tried again
		return len(out) > 0 && strings.Contains(ask("modem.get_name"), "BPSK31")
	})
	return r
}

// ask returns fldigi's answer to a call of XML-RPC, or the error.
func ask(method string) string {
	client := http.Client{Timeout: 5 * time.Second}
	response, err := client.Post("http://127.0.0.1:7362/RPC2", "text/xml",
		strings.NewReader("<methodCall><methodName>"+method+"</methodName></methodCall>"))
	if err != nil {
		return err.Error()
	}
	defer func() { _ = response.Body.Close() }()
	answer, _ := io.ReadAll(response.Body) // a part will do
	return string(answer)
}

func awaitPSK63(t *testing.T, s *fake.Station) {
	s.Await(ports.EventUp, "")
	fake.Eventually(t, "PSK63", func() bool { return strings.Contains(ask("modem.get_name"), "BPSK63") })
}

func TestPSK63GoesEachWayThroughFldigi(t *testing.T) {
	for program, debian := range map[string]string{"fldigi": "fldigi", "Xvfb": "xvfb", "pulseaudio": "pulseaudio"} {
		testenv.Program(t, program, debian)
	}
	if !isolated(t) {
		return
	}
	r := startFldigi(t)
	c, err := configure(t, "type = 'psk63'\naddress = '"+arqAddress+"'", "")
	if err != nil {
		t.Fatal(err)
	}
	s := fake.NewStation(t, c.Ports...)
	awaitPSK63(t, s)

	const own = "N0DIG-1>APSK63,GATE:=4809.00N/01621.00E&The quick brown fox, 73! é\x1c"
	s.Queue("p", core.OriginStation, strings.ReplaceAll(own, "\x1c", "<0x1c>"))
	reckoned := c.Settings.Ports[0].AirtimeOf(fake.Frame(t, own))
	length := r.echo(t, s, reckoned, own)
	if t.Logf("%v on the air, %v reckoned", length, reckoned); length > reckoned || length < reckoned*98/100 {
		t.Error("the airtime is not reckoned truly")
	}

	// A port that opens again finds fldigi ready. Another program has fldigi make the sound of another station.
	s.Apply(nil)
	s.Apply(c.Ports)
	awaitPSK63(t, s)
	other, err := net.Dial("tcp", arqAddress)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = other.Close() }()
	const far = "N0ABC-63>APSK63:>far"
	if _, err := io.WriteString(other, "e t~a"+framed(far)+" kt"); err != nil {
		t.Fatal(err)
	}
	r.echo(t, s, 7*time.Second, far)
}
