package lines

import (
	"bufio"
	"context"
	"io"
	"net"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"digid/internal/driver/stream"
)

const patience = time.Minute

// watch runs a source until the test ends. It returns a function that checks the start of the next events.
func watch(t *testing.T, s Source) func(...string) {
	events, done := make(chan string, 100), make(chan struct{})
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		defer close(done)
		s.Run(ctx, func(line string) { events <- "line " + line }, func(err error) {
			if err == nil {
				events <- "up"
			} else {
				events <- "down " + err.Error()
			}
		})
	}()
	t.Cleanup(func() {
		cancel()
		<-done
	})
	return func(wanted ...string) {
		t.Helper()
		for _, want := range wanted {
			select {
			case got := <-events:
				if !strings.HasPrefix(got, want) {
					t.Fatalf("got %.80q, want %q", got, want)
				}
			case <-time.After(patience):
				t.Fatalf("no %q", want)
			}
		}
	}
}

func TestTCPGreetsEachTimeAndReportsAnOutageOnce(t *testing.T) {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	_ = listener.SetDeadline(time.Now().Add(patience))
	expect := watch(t, Source{Endpoint: stream.Endpoint{Address: listener.Addr().String()}, Greeting: "hello\n"})
	for _, text := range []string{"one\r\ntwo\rcut", "", "", "three\n"} {
		conn, err := listener.Accept()
		if err != nil {
			t.Fatal(err)
		}
		if greeting, err := bufio.NewReader(conn).ReadString('\n'); greeting != "hello\n" {
			t.Fatalf("greeted with %q, %v", greeting, err)
		}
		_, _ = io.WriteString(conn, text)
		_ = conn.Close()
	}
	expect("up", "line one", "line two", "down lost", "up", "line three", "down lost")
}

func FuzzEach(f *testing.F) {
	f.Add("a\r\n\nb\x00\xff\rcut")
	f.Add(strings.Repeat("x", MaxLength) + "\n" + strings.Repeat("y", MaxLength+1) + "\nshort\n")
	f.Add(strings.Repeat("z", 3*MaxLength) + "\rshort\r")
	f.Fuzz(func(t *testing.T, text string) {
		want := strings.Split(strings.ReplaceAll(text, "\r", "\n"), "\n")
		want = slices.DeleteFunc(want[:len(want)-1], func(line string) bool { return line == "" || len(line) > MaxLength })
		var got []string
		_ = each(t.Context(), iotest.HalfReader(strings.NewReader(text)), func(line string) { got = append(got, line) })
		if !slices.Equal(got, want) {
			t.Errorf("got %.20q, want %.20q", got, want)
		}
	})
}
