package lines

import (
	"bufio"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/creack/pty"

	"digid/internal/driver/stream"
)

func TestSerialDeviceComesAndGoes(t *testing.T) {
	path := filepath.Join(t.TempDir(), "ttyUSB0")
	expect := watch(t, Source{Endpoint: stream.Endpoint{Path: path, Speed: 4800}, Greeting: "hello\n"})
	expect("down cannot open " + path)
	for range 2 {
		device, port, err := pty.Open()
		if err != nil {
			t.Fatal(err)
		}
		if err := os.Symlink(port.Name(), path); err != nil {
			t.Fatal(err)
		}
		giveUp := time.AfterFunc(patience, func() { _ = device.Close() })
		if greeting, err := bufio.NewReader(device).ReadString('\n'); greeting != "hello\n" {
			t.Fatalf("greeted with %q, %v", greeting, err)
		}
		giveUp.Stop()
		_, _ = device.WriteString("21.5 \xb0C\r")
		expect("up", "line 21.5 \xb0C")
		_, _, _ = os.Remove(path), device.Close(), port.Close()
		expect("down lost " + path)
	}
}
