package login

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"digid/internal/config/password"
)

type rig struct {
	*Door
	word string
	now  time.Time
}

func newRig(t *testing.T) *rig {
	r := &rig{now: time.Unix(1e9, 0)}
	r.Door = NewDoor(func() time.Time { return r.now })
	r.newPassword(t)
	return r
}

func (r *rig) newPassword(t *testing.T) {
	word, hash, err := password.Random()
	if err != nil {
		t.Fatal(err)
	}
	r.word = word
	r.SetPassword(hash)
}

// request is never sent anywhere.
func request(remote string, cookie *http.Cookie) *http.Request {
	r := httptest.NewRequest(http.MethodPost, "/api/login", nil)
	if r.RemoteAddr = remote; cookie != nil {
		r.AddCookie(cookie)
	}
	return r
}

func (r *rig) try(remote, word string) error {
	_, err := r.LogIn(request(remote, nil), word)
	return err
}

func TestFiveGuessesAndThenOneInFiveMinutes(t *testing.T) {
	r := newRig(t)
	var checked atomic.Int32
	var all sync.WaitGroup
	for i := range 30 {
		all.Go(func() {
			if errors.Is(r.try(fmt.Sprintf("[2001:db8::%d]:%d", i+1, i+1), "guess"), ErrWrong) {
				checked.Add(1)
			}
		})
	}
	all.Wait()
	same := *r.hash
	r.SetPassword(&same) // as a reload does
	if err := r.try("[2001:db8::1]:1", r.word); checked.Load() != 5 || !errors.Is(err, Locked(5*time.Minute)) {
		t.Fatalf("%d guesses were checked, and then the right one gave %v", checked.Load(), err)
	}
	if err := r.try("192.0.2.1:1", r.word); err != nil {
		t.Errorf("another address got %v", err)
	}
	r.now = r.now.Add(5 * time.Minute)
	if first, second := r.try("[2001:db8::1]:1", "guess"), r.try("[2001:db8::1]:1", "guess"); !errors.Is(first, ErrWrong) || errors.Is(second, ErrWrong) {
		t.Errorf("five minutes later: %v, and %v", first, second)
	}
	if r.newPassword(t); r.try("[2001:db8::1]:1", r.word) != nil {
		t.Error("a new password did not end the lockout")
	}
}

func TestManyAddressesShareOneRation(t *testing.T) {
	r, checked := newRig(t), 0
	for i := range 121 {
		if errors.Is(r.try(fmt.Sprintf("192.0.2.%d:1", i), "guess"), ErrWrong) {
			checked++
		}
		r.now = r.now.Add(30 * time.Second)
	}
	if checked != 20+30 || len(r.guesses.addresses) > 20 {
		t.Errorf("%d guesses were checked in an hour, and %d addresses are kept", checked, len(r.guesses.addresses))
	}
}

func TestWhatEndsASession(t *testing.T) {
	for name, end := range map[string]func(*rig, *http.Cookie){
		"logging out":    func(r *rig, c *http.Cookie) { r.LogOut(request("", c)) },
		"12 hours":       func(r *rig, _ *http.Cookie) { r.now = r.now.Add(12 * time.Hour) },
		"a new password": func(r *rig, _ *http.Cookie) { r.newPassword(t) },
		"no password":    func(r *rig, _ *http.Cookie) { r.SetPassword(nil) },
		"another token":  func(_ *rig, c *http.Cookie) { c.Value = "" },
		"16 others": func(r *rig, _ *http.Cookie) {
			for range maxSessions {
				_ = r.try("", r.word)
			}
		},
	} {
		r := newRig(t)
		cookie, err := r.LogIn(request("", nil), r.word)
		if _, in := r.Status(request("", cookie)); err != nil || !in {
			t.Fatalf("not logged in: %v", err)
		}
		end(r, cookie)
		if _, in := r.Status(request("", cookie)); in {
			t.Errorf("the session outlasts %s", name)
		}
	}
}

func TestOnlyTheStationsOwnPageMayAsk(t *testing.T) {
	for _, c := range []struct {
		name, host, origin, site string
		allowed                  bool
	}{
		{"loopback", "127.0.0.1:8073", "http://127.0.0.1:8073", "same-origin", true},
		{"plain HTTP in a house", "pi.local:8073", "http://pi.local:8073", "", true},
		{"a proxy that passes Host", "digi.example", "https://digi.example", "same-origin", true},
		{"a proxy that replaces Host", "127.0.0.1:8073", "https://digi.example", "same-origin", true},
		{"that proxy without TLS", "127.0.0.1:8073", "http://digi.example", "", true},
		{"a proxy that drops the port", "digi.example", "https://digi.example:8443", "same-origin", true},
		{"another site", "127.0.0.1:8073", "https://other.example", "cross-site", false},
		{"another site, to plain HTTP", "pi.local:8073", "http://other.example", "", false},
		{"rebinding through a proxy", "127.0.0.1:8073", "http://other.example", "same-origin", false},
		{"another port", "127.0.0.1:8073", "http://127.0.0.1:3000", "same-site", false},
		{"another port, plain HTTP", "pi.local:8073", "http://pi.local", "", false},
		{"port 80 of a listed name", "digi.example:8073", "http://digi.example", "", false},
		{"another port of the proxy", "127.0.0.1:8073", "http://digi.example:3000", "", false},
		{"HTTP to HTTPS", "digi.example", "http://digi.example", "cross-site", false},
		{"a longer name", "digi.example", "http://digi.example.other.example", "", false},
		{"a sandbox", "127.0.0.1:8073", "null", "", false},
		{"no origin", "127.0.0.1:8073", "", "", false},
	} {
		r := request("", nil)
		r.Host, r.Header = c.host, http.Header{"Origin": {c.origin}, "Sec-Fetch-Site": {c.site}}
		if err := CheckOrigin(r, []string{"digi.example"}); (err == nil) != c.allowed {
			t.Errorf("%s: %v", c.name, err)
		}
	}
}
