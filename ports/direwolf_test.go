package ports_test

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"testing"

	"digid/core"
	"digid/internal/driver/agwpe"
	"digid/internal/driver/kiss"
	"digid/internal/driver/stream"
	"digid/internal/test/fake"
	"digid/internal/test/testenv"
	"digid/ports"
)

func TestDireWolfAsTheTNC(t *testing.T) {
	for _, c := range []struct {
		name, settings string
		driver         func(stream.Endpoint) ports.Driver
		understood     string
	}{
		{"kiss", "AGWPORT 0\nKISSPORT", func(at stream.Endpoint) ports.Driver {
			return kiss.Port{Endpoint: at, Parameters: []kiss.Parameter{{Command: kiss.TXDelay, Value: 12}}}
		}, "TXDELAY = 12"},
		{"agwpe", "KISSPORT 0\nAGWPORT", func(at stream.Endpoint) ports.Driver { return agwpe.Port{Endpoint: at} }, "Attached to AGW"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			dir, address := t.TempDir(), fake.FreeAddress(t)
			audio := fake.Recording(t, "N0ABC>APRS,WIDE2-2:>in <0xc0><0xdb>")
			_, port, _ := net.SplitHostPort(address)
			settings := fmt.Sprintf("ADEVICE stdin null\nMYCALL N0TNC\nFULLDUP ON\n%s %s\n", c.settings, port)
			if err := os.WriteFile(filepath.Join(dir, "direwolf.conf"), []byte(settings), 0o600); err != nil {
				t.Fatal(err)
			}
			s := fake.NewStation(t, ports.Spec{Name: "1", Driver: c.driver(stream.Endpoint{Address: address})})
			direwolf := fake.Start(t, dir, testenv.Program(t, "stdbuf", "coreutils"), "-oL",
				testenv.Program(t, "direwolf", "direwolf"), "-t", "0", "-c", "direwolf.conf")

			s.Queue("1", core.OriginStation, "N0ABC>APRS,N0DIG*,WIDE2-1:>out")
			direwolf.Await("] N0ABC>APRS,N0DIG*,WIDE2-1:>out")
			direwolf.Await(c.understood)
			if _, err := direwolf.Stdin.Write(audio); err != nil {
				t.Fatal(err)
			}
			s.ExpectHeard("1", "N0ABC>APRS,WIDE2-2:>in <0xc0><0xdb>")
		})
	}
}
