// Package systemd tells the service manager how a station is, by the protocol of sd_notify(3).
package systemd

import (
	"context"
	"fmt"
	"net"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/coreos/go-systemd/v22/daemon"

	"digid/core"
	"digid/internal/config"
	"digid/internal/inspect/display"
	"digid/internal/station"
	"digid/ports"
)

const (
	socketVariable = "NOTIFY_SOCKET"
	// feedsPerTimeout leaves room for messages that are late or lost.
	feedsPerTimeout = 4
	sendTimeout     = time.Second
	// retryAfter is the wait before a message that could not be sent is made again.
	retryAfter = time.Second
	// maxShown is how many problems fit the status line.
	maxShown = 8
)

// Service reports that a station is ready, what its status is and that it is stopping, and feeds
// the watchdog. Each feed waits for an answer of the engine, so a stuck engine starves it.
type Service struct {
	socket string
	// timeout is that of the watchdog, or 0 without one.
	timeout    time.Duration
	timeoutErr error

	ctx     context.Context
	cancel  context.CancelFunc
	changed chan struct{}
	start   sync.Once
	running sync.WaitGroup
}

// New takes the service manager's variables out of the environment, so that no child program speaks
// in the station's name. Without them the service does nothing. The end of ctx is reported as stopping.
func New(ctx context.Context) *Service {
	s := &Service{socket: os.Getenv(socketVariable), changed: make(chan struct{}, 1)}
	_ = os.Unsetenv(socketVariable) // it fails only for a malformed name
	s.timeout, s.timeoutErr = daemon.SdWatchdogEnabled(true)
	s.ctx, s.cancel = context.WithCancel(ctx)
	return s
}

// Configure starts the reports.
func (s *Service) Configure(st *station.Station, _ *config.Config) {
	if s.socket != "" {
		s.start.Do(func() { s.running.Go(func() { s.follow(st) }) })
	}
}

// Observe has the status made again after a notice, since a change of the ports comes with one.
func (s *Service) Observe(e core.Event) {
	if e.Notice != nil {
		s.ProblemChanged()
	}
}

// ProblemChanged has the status made again.
func (s *Service) ProblemChanged() {
	select {
	case s.changed <- struct{}{}:
	default:
	}
}

// Close ends the reports.
func (s *Service) Close() {
	s.cancel()
	s.running.Wait()
}

func (s *Service) follow(st *station.Station) {
	defer func() { _ = s.send(daemon.SdNotifyStopping) }() // the exit will say the same
	if s.timeoutErr != nil {
		st.Notify(core.LevelWarning, "systemd", "systemd's watchdog gets no signal: %v", s.timeoutErr)
	}
	var feed <-chan time.Time
	if s.timeout > 0 {
		ticker := time.NewTicker(max(s.timeout/feedsPerTimeout, time.Millisecond))
		defer ticker.Stop()
		feed = ticker.C
	}
	for reported, failing, hungry := "", false, false; ; {
		status, err := s.status(st)
		if err != nil {
			return
		}
		var retry <-chan time.Time
		if err = s.report(reported, status, hungry); err == nil {
			reported = status
		} else if retry = time.After(retryAfter); !failing {
			st.Notify(core.LevelWarning, "systemd", "cannot report to the service manager: %v", err)
		}
		failing, hungry = err != nil, false
		select {
		case <-s.ctx.Done():
			return
		case <-feed:
			hungry = true
		case <-s.changed:
		case <-retry:
		}
	}
}

// status asks the engine, and waits for as long as that takes.
func (s *Service) status(st *station.Station) (string, error) {
	answer := make(chan string, 1)
	if err := st.Do(s.ctx, func(state *station.State) { answer <- describe(state, st.Ports()) }); err != nil {
		return "", err
	}
	select {
	case text := <-answer:
		return text, nil
	default: // the task panicked, which the station has reported
		return "running", nil
	}
}

// describe gives the line that "systemctl status" shows.
func describe(state *station.State, all []ports.Status) string {
	up := 0
	for _, port := range all {
		if port.Up {
			up++
		}
	}
	text := fmt.Sprintf("%s, %d of %d ports up", state.Config.Settings.Call, up, len(all))
	for i, p := range state.Engine.Problems() {
		if i == maxShown {
			return text + `; more in "digid console status"`
		}
		text += "; " + display.Safe(p.Title)
	}
	return text
}

// report sends what is new since the status that was last reported.
func (s *Service) report(last, status string, hungry bool) error {
	var lines []string
	if last == "" {
		lines = append(lines, daemon.SdNotifyReady)
	}
	if status != last {
		lines = append(lines, "STATUS="+status)
	}
	if hungry {
		lines = append(lines, daemon.SdNotifyWatchdog)
	}
	if lines == nil {
		return nil
	}
	return s.send(strings.Join(lines, "\n"))
}

// send stands in for [daemon.SdNotify], which needs the variable to stay in the environment.
func (s *Service) send(message string) error {
	conn, err := net.Dial("unixgram", s.socket)
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close() }() // a datagram is gone once it is written
	if err = conn.SetWriteDeadline(time.Now().Add(sendTimeout)); err == nil {
		_, err = conn.Write([]byte(message))
	}
	return err
}
