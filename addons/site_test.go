package addons_test

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/config"
	"digid/internal/store"
	"digid/internal/test/stationtest"
	"digid/rules"
)

// disk is a store that loses, in a power cut, all that was not synced.
type disk struct {
	*store.Store
	saved *store.Store
	full  bool
}

func copyOf(from *store.Store) *store.Store {
	to := store.Memory()
	for _, bucket := range []string{"muted", "addon/sysop", "addon/mailbox", "addon/dx", "addon/terminal"} {
		from.Each(bucket, func(key string, value []byte) { _ = to.Put(bucket, key, value) }) // it fitted before
	}
	return to
}

func (d *disk) Sync(done func(error)) {
	if d.full {
		done(errors.New("no space left on device"))
		return
	}
	d.saved = copyOf(d.Store)
	done(nil)
}

// site is a station for what a transcript cannot say: power cuts, a full disk, a reload, a clock that is set.
type site struct {
	t      *testing.T
	config *config.Config
	disk   *disk
	// boot is the time of day at second 0. Changing it sets the clock.
	boot   time.Time
	engine *core.Engine
	host   *rules.Host
	ids    int

	set       *rules.Set
	frames    []ax25.Frame
	sent, log []string
	reloads   int
	exits     []int
}

func newSite(t *testing.T, tables string, files ...string) *site {
	all := map[string]string{"digid.toml": "position = [49, -72]\n" + stationtest.TwoPorts + "[messages]\nretries = []\nper_sender = 1000\noverall = 1000\n" + tables}
	for i := 0; i < len(files); i += 2 {
		all[files[i]] = files[i+1]
	}
	if all["rules.lua"] != "" {
		all["digid.toml"] = "rules = 'rules.lua'\n" + all["digid.toml"]
	}
	s := &site{t: t, config: stationtest.Load(t, stationtest.Folder(t, all)), disk: &disk{saved: store.Memory()}}
	s.boot = time.Date(2026, 3, 14, 12, 0, 0, 0, time.UTC)
	s.powerCut()
	return s
}

// powerCut starts the station anew, at once, with what was on disk.
func (s *site) powerCut() {
	if s.engine != nil {
		s.boot = s.engine.Now()
	}
	s.disk.Store = copyOf(s.disk.saved)
	s.engine = core.New(core.Environment{
		Clock: func(uptime time.Duration) time.Time { return s.boot.Add(uptime) },
		Transmit: func(t core.Transmission) error {
			if s.frames = append(s.frames, t.Frame); t.Frame.IsUI() {
				s.sent = append(s.sent, t.Frame.Info())
			}
			return nil
		},
		Observe: func(e core.Event) {
			if e.Notice != nil && e.Notice.Level == core.LevelError {
				s.t.Error(e.Notice.Text)
			} else if e.Notice != nil {
				s.log = append(s.log, e.Notice.Text)
			}
		},
	})
	s.host = rules.NewHost(s.engine, rules.HostOptions{
		Dir: s.config.Dir, Store: s.disk, Reload: func() { s.reloads++ }, Exit: func(status int) { s.exits = append(s.exits, status) },
	})
	s.t.Cleanup(s.host.Close)
	s.reload()
	s.engine.SetUp("1", true)
}

func (s *site) reload() {
	sources := s.config.Sources(nil)
	sources.Now, sources.Uptime = s.engine.Now(), s.engine.Uptime()
	set, err := s.host.Load(sources)
	if err != nil {
		s.t.Fatal(err)
	}
	s.set = set
	s.engine.Configure(s.config.Settings, set)
}

// status returns what a script shows on the web page.
func (s *site) status(name string) string {
	all := s.set.Status()
	return all[slices.IndexFunc(all, func(script rules.ScriptStatus) bool { return script.Name == name })].JSON
}

func (s *site) wait(d time.Duration) {
	end := s.engine.Uptime() + d
	for due, ok := s.engine.Next(); ok && due < end; due, ok = s.engine.Next() {
		s.engine.Advance(due)
	}
	s.engine.Advance(end)
}

// hear lets port 1 hear a packet, and six seconds pass.
func (s *site) hear(packet string) {
	s.t.Helper()
	data, err := ax25.ParseText(packet)
	if err != nil {
		s.t.Fatal(err)
	}
	s.engine.Hear(core.Reception{Port: "1", Data: data})
	s.wait(6 * time.Second)
}

var messageID = regexp.MustCompile(`\{\w\w$`)

// expect checks the information fields that were sent since the last check, without the station's message ids.
func (s *site) expect(want ...string) {
	s.t.Helper()
	var got []string
	for _, info := range s.sent {
		got = append(got, messageID.ReplaceAllString(info, ""))
	}
	if s.sent = nil; !slices.Equal(got, want) {
		s.t.Errorf("sent %q\nwant %q", got, want)
	}
}

func message(to, text string) string { return fmt.Sprintf(":%-9s:%s", to, text) }

// tell sends a message with a new id, and returns the id.
func (s *site) tell(from, text string) string {
	s.t.Helper()
	s.ids++
	s.hear(fmt.Sprintf("%s>APRS:%s{%d", from, message("N0DIG-1", text), s.ids))
	return fmt.Sprint(s.ids)
}

// ask expects a message to get an ack and these replies.
func (s *site) ask(from, text string, replies ...string) {
	s.t.Helper()
	want := []string{message(from, "ack"+s.tell(from, text))}
	for _, reply := range replies {
		want = append(want, message(from, reply))
	}
	s.expect(want...)
}

// answer acknowledges or rejects the last message that the station sent, which must be this one.
func (s *site) answer(word, to, text string) {
	s.t.Helper()
	id := messageID.FindString(strings.Join(s.sent, "\n"))
	s.expect(message(to, text))
	s.hear(to + ">APRS:" + message("N0DIG-1", word+strings.TrimPrefix(id, "{")))
}

func (s *site) console(text string) string {
	var replies []string
	s.engine.Ask(core.AskerConsole, "1", text, func(reply string) { replies = append(replies, reply) })
	return strings.Join(replies, "\n")
}

// expectMistake checks what is said of an add-on's table.
func expectMistake(t *testing.T, tables, roster, want string) {
	t.Helper()
	dir := stationtest.Folder(t, map[string]string{"digid.toml": stationtest.OnePort + tables, "members.csv": roster})
	if _, err := stationtest.Play(t, dir, "0 end"); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%s: got %v, want %q", tables, err, want)
	}
}
