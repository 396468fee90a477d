package e2e

import (
	"fmt"
	"io"
	"net"
	"os/exec"
	"testing"

	"digid/internal/test/fake"
	"digid/internal/test/stationtest"
	"digid/internal/test/testenv"
)

// direWolf is Debian's Dire Wolf as a KISS TNC. It hears audio on its standard input, and prints what it transmits.
type direWolf struct {
	*process
	t     *testing.T
	dir   string
	audio io.Writer
}

func (d *direWolf) plug() {
	cmd := exec.Command(testenv.Program(d.t, "stdbuf", "coreutils"), "-oL", testenv.Program(d.t, "direwolf", "direwolf"), "-t", "0", "-c", "direwolf.conf")
	cmd.Dir = d.dir
	audio, err := cmd.StdinPipe()
	if err != nil {
		d.t.Fatal(err)
	}
	d.process, d.audio = startProcess(d.t, cmd), audio
	d.await("Attached to KISS TCP client")
}

func (d *direWolf) unplug() { d.stop() }

func (d *direWolf) hear(packet string) {
	if _, err := d.audio.Write(fake.Recording(d.t, packet)); err != nil {
		d.t.Fatal(err)
	}
}

func (d *direWolf) expect(packet string) { d.await("[0H] " + packet) }

func TestDireWolfAsTheTNC(t *testing.T) {
	t.Parallel()
	address := fake.FreeAddress(t)
	_, port, _ := net.SplitHostPort(address)
	tnc := &direWolf{t: t, dir: stationtest.Folder(t, map[string]string{
		"direwolf.conf": fmt.Sprintf("ADEVICE stdin null\nMYCALL N0TNC\nFULLDUP ON\nAGWPORT 0\nKISSPORT %s\n", port),
	})}
	d := startStation(t, map[string]string{"digid.toml": tcpStation(address), "rules.lua": standardRules})
	d.await("vhf: down") // the TNC is missing at the start
	tnc.plug()
	editsAndLoss(d, tnc)
}
