package clients

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"digid/internal/test/fake"
	"digid/internal/test/testenv"
)

func TestKissutil(t *testing.T) {
	for _, kind := range []string{KISSTCP, KISSPTY} {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			command := []string{"-oL", testenv.Program(t, "kissutil", "direwolf")}
			var r *rig
			if kind == KISSPTY {
				r = newPTYRig(t, filepath.Join(dir, "kiss"))
				command = append(command, "-p", "./kiss") // it cuts a long path short
			} else {
				r = newRig(t, kind)
				host, port, _ := net.SplitHostPort(r.spec.Listen)
				command = append(command, "-h", host, "-p", port)
			}
			r.awaitClients(0)
			kissutil := fake.Start(t, dir, testenv.Program(t, "stdbuf", "coreutils"), command...)
			r.awaitClients(1)
			r.offer("uhf", "N0ABC>APRS,N0DIG*:>in", false)
			kissutil.Await("[1] N0ABC>APRS,N0DIG*:>in")
			r.write(kissutil.Stdin, []byte("d 30\n[1] N0XYZ>APRS,WIDE1-1:>out <0xc0>\n"))
			r.expectSubmitted("uhf N0XYZ>APRS,WIDE1-1:>out <0xc0>")
		})
	}
}

const aprxSettings = `mycall N0APX-1
<logging>
pidfile aprx.pid
</logging>
<interface>
tcp-device %s KISS
callsign N0APX-1
tx-ok true
</interface>
<digipeater>
transmitter N0APX-1
<source>
source N0APX-1
</source>
</digipeater>
`

func TestAprxDigipeatsThroughTheKISSServer(t *testing.T) {
	t.Parallel()
	program := testenv.Program(t, "aprx", "aprx")
	r, dir := newRig(t, KISSTCP), t.TempDir()
	settings := fmt.Sprintf(aprxSettings, strings.Replace(r.spec.Listen, ":", " ", 1))
	if err := os.WriteFile(filepath.Join(dir, "aprx.conf"), []byte(settings), 0o600); err != nil {
		t.Fatal(err)
	}
	r.awaitClients(0)
	fake.Start(t, dir, program, "-i", "-f", "aprx.conf")
	r.awaitClients(1)
	r.offer("vhf", "N0ABC>APRS,N0XYZ*,WIDE2-1:>caf<0xe9> <0xc0>", false)
	r.expectSubmitted("vhf N0ABC>APRS,N0XYZ,N0APX-1*:>caf<0xe9> <0xc0>")
}
