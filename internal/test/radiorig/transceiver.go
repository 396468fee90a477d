package radiorig

import (
	"bufio"
	"io"
	"net"
	"os/exec"
	"strings"
	"testing"
	"time"

	"digid/internal/test/fake"
	"digid/internal/test/testenv"
)

// Transceiver is hamlib's dummy rig behind rigctld on loopback.
type Transceiver struct {
	Address string

	t       testing.TB
	vfo     bool
	daemon  *exec.Cmd
	conn    net.Conn
	replies *bufio.Reader
}

// NewTransceiver returns a rig that is switched on.
func NewTransceiver(t testing.TB) *Transceiver {
	t.Helper()
	testenv.Program(t, "rigctld", "libhamlib-utils")
	r := &Transceiver{Address: fake.FreeAddress(t), t: t}
	t.Cleanup(r.stop)
	r.start()
	return r
}

func (r *Transceiver) start() {
	r.t.Helper()
	host, port, _ := net.SplitHostPort(r.Address)
	r.daemon = exec.Command("rigctld", "--model=1", "--ptt-type=RIG", "--listen-addr="+host, "--port="+port)
	if r.vfo {
		r.daemon.Args = append(r.daemon.Args, "--vfo")
	}
	if err := r.daemon.Start(); err != nil {
		r.t.Fatal(err)
	}
	fake.Eventually(r.t, "rigctld to listen", func() bool {
		var err error
		r.conn, err = net.Dial("tcp", r.Address)
		return err == nil
	})
	r.replies = bufio.NewReader(r.conn)
}

func (r *Transceiver) stop() {
	if r.conn != nil {
		_ = r.conn.Close()
	}
	if r.daemon.Process != nil {
		_ = r.daemon.Process.Kill()
		_ = r.daemon.Wait()
	}
}

// Restart drops every client.
func (r *Transceiver) Restart() {
	r.t.Helper()
	r.stop()
	r.start()
}

// RestartWithVFO is Restart, with or without the option --vfo.
func (r *Transceiver) RestartWithVFO(vfo bool) {
	r.t.Helper()
	r.vfo = vfo
	r.Restart()
}

// Ask sends a command of rigctld's protocol and returns the line that answers it.
func (r *Transceiver) Ask(command string) string {
	r.t.Helper()
	_ = r.conn.SetDeadline(time.Now().Add(fake.Patience))
	if _, err := io.WriteString(r.conn, command+"\n"); err != nil {
		r.t.Fatal(err)
	}
	reply, err := r.replies.ReadString('\n')
	if err != nil {
		r.t.Fatal(err)
	}
	return strings.TrimSpace(reply)
}

// Keyed reports whether the rig is transmitting.
func (r *Transceiver) Keyed() bool {
	r.t.Helper()
	question := "t"
	if r.vfo {
		question = "t currVFO"
	}
	reply := r.Ask(question)
	if reply != "0" && reply != "1" {
		r.t.Fatalf("rigctld answered %q when asked for the PTT state", reply)
	}
	return reply == "1"
}
