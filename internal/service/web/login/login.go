// Package login decides which requests to the web page may transmit: those of the station's own page,
// in a browser that has given the password.
package login

import (
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"fmt"
	"math"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"digid/internal/config/password"
)

const (
	sessionLife = 12 * time.Hour
	// maxSessions bounds the browsers that are logged in. The oldest makes room.
	maxSessions = 16
)

// The refusals of a login.
var (
	ErrNoPassword = errors.New(`the page is read-only, as the station has no password; "digid password" sets one`)
	ErrWrong      = errors.New("wrong password")
)

// Locked is the refusal of a login after too many wrong passwords, with the time until the next try.
type Locked time.Duration

func (l Locked) Error() string {
	return fmt.Sprintf("too many wrong passwords; try again in %.0f min", math.Ceil(time.Duration(l).Minutes()))
}

type session struct {
	token string
	ends  time.Time
}

// Door holds the password and the sessions. It is safe for concurrent use.
type Door struct {
	now func() time.Time
	// turn is held during a check, so that guesses cannot pass the count side by side, or take more than one core.
	turn chan struct{}

	mu       sync.Mutex
	hash     *password.Hash
	sessions []session // oldest first
	guesses  guesses
}

// NewDoor returns a door with no password, which lets nobody in.
func NewDoor(now func() time.Time) *Door { return &Door{now: now, turn: make(chan struct{}, 1)} }

// SetPassword takes a hash, or nil for none. A change ends all sessions, and forgets the wrong guesses.
func (d *Door) SetPassword(hash *password.Hash) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if hash == nil || d.hash == nil || *hash != *d.hash {
		d.hash, d.sessions, d.guesses = hash, nil, guesses{}
	}
}

// Status reports whether there is a password, and whether the request has the cookie of a session.
func (d *Door) Status(r *http.Request) (hasPassword, loggedIn bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.hash != nil, d.find(r) >= 0
}

// LogIn checks a password, and returns the cookie of a new session.
func (d *Door) LogIn(r *http.Request, typed string) (*http.Cookie, error) {
	select {
	case d.turn <- struct{}{}:
		defer func() { <-d.turn }()
	case <-r.Context().Done():
		return nil, r.Context().Err()
	}
	who := network(r.RemoteAddr)
	d.mu.Lock()
	hash, wait := d.hash, d.guesses.wait(who, d.now())
	d.mu.Unlock()
	if hash == nil {
		return nil, ErrNoPassword
	} else if wait > 0 {
		return nil, Locked(wait)
	}
	right := hash.Matches(typed) // without the lock, which the engine takes at a reload

	d.mu.Lock()
	defer d.mu.Unlock()
	if !right || hash != d.hash {
		d.guesses.count(who, d.now())
		return nil, ErrWrong
	}
	token := rand.Text()
	d.sessions = append(d.sessions[max(0, len(d.sessions)+1-maxSessions):], session{token, d.now().Add(sessionLife)})
	return d.cookie(r, token, int(sessionLife.Seconds())), nil
}

// LogOut ends the request's session, and returns the cookie that makes the browser forget it, or nil if it had none.
func (d *Door) LogOut(r *http.Request) *http.Cookie {
	d.mu.Lock()
	defer d.mu.Unlock()
	i := d.find(r)
	if i < 0 {
		return nil
	}
	d.sessions = slices.Delete(d.sessions, i, i+1)
	return d.cookie(r, "", -1)
}

// The methods below need the lock.

// cookieName differs between stations, because a browser shares its cookies among the ports of a host.
func (d *Door) cookieName() string { return "digid-" + d.hash.Tag() }

// cookie has no path, so the browser keeps it to the folder of the API, wherever a proxy has put that.
func (d *Door) cookie(r *http.Request, token string, seconds int) *http.Cookie {
	return &http.Cookie{
		Name: d.cookieName(), Value: token, MaxAge: seconds,
		HttpOnly: true, SameSite: http.SameSiteStrictMode, Secure: strings.HasPrefix(r.Header.Get("Origin"), "https:"),
	}
}

func (d *Door) find(r *http.Request) int {
	if d.hash == nil {
		return -1
	}
	cookies, now := r.CookiesNamed(d.cookieName()), d.now()
	return slices.IndexFunc(d.sessions, func(s session) bool {
		return now.Before(s.ends) && slices.ContainsFunc(cookies, func(c *http.Cookie) bool {
			return subtle.ConstantTimeCompare([]byte(c.Value), []byte(s.token)) == 1
		})
	})
}
