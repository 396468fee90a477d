package web

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"mime"
	"net/http"
	"strconv"
	"sync/atomic"
	"time"

	"digid/core"
	"digid/internal/config"
	"digid/internal/service/web/login"
	"digid/internal/station"
	"digid/internal/station/mail"
)

// maxPosted is room for the longest password with every byte escaped.
const maxPosted = 2048

// desk takes the only requests that change anything: to log in and out, and to send a message.
type desk struct {
	station *station.Station
	door    *login.Door
	hosts   atomic.Pointer[[]string]
	list    messageList
}

// posted holds the fields of all those requests.
type posted struct{ Password, To, Text, Port string }

func newDesk(st *station.Station) *desk {
	return &desk{station: st, door: login.NewDoor(time.Now), list: messageList{box: st.Mail(), run: time.Now().UnixNano()}}
}

func (d *desk) configure(c config.Web) {
	d.door.SetPassword(c.Password)
	d.hosts.Store(&c.Hosts)
}

// answer says whether the request is for one of the desk's addresses.
func (d *desk) answer(h http.Header, r *http.Request) (parts body, taken bool, err error) {
	var serve func(http.Header, *http.Request, posted) (any, error)
	allowed := "POST"
	switch r.URL.Path {
	case "/api/messages":
		if r.Method == http.MethodGet || r.Method == http.MethodHead {
			parts, err = d.serveList(r)
			return parts, true, err
		}
		serve, allowed = d.send, "GET, HEAD, POST"
	case "/api/login":
		serve = d.logIn
	case "/api/logout":
		serve = d.logOut
	default:
		return nil, false, nil
	}
	if h.Set("Allow", allowed); r.Method != http.MethodPost {
		return nil, true, refuse(http.StatusMethodNotAllowed, "this address takes %s", allowed)
	}
	fields, err := d.admit(r)
	if err != nil {
		return nil, true, err
	}
	result, err := serve(h, r, fields)
	if err == nil {
		parts, err = whole(json.Marshal(result))
	}
	return parts, true, err
}

// admit wants JSON also as a second guard: a browser lets no foreign page post that without asking first.
func (d *desk) admit(r *http.Request) (posted, error) {
	if hasPassword, _ := d.door.Status(r); !hasPassword {
		return posted{}, refuse(http.StatusForbidden, "%v", login.ErrNoPassword)
	}
	if err := login.CheckOrigin(r, *d.hosts.Load()); err != nil {
		return posted{}, refuse(http.StatusForbidden, "%v", err)
	}
	if kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind != jsonType {
		return posted{}, refuse(http.StatusUnsupportedMediaType, "the Content-Type must be %s", jsonType)
	}
	return readPosted(r.Body)
}

func readPosted(from io.Reader) (fields posted, err error) {
	data, err := io.ReadAll(io.LimitReader(from, maxPosted+1))
	if len(data) > maxPosted {
		return fields, refuse(http.StatusRequestEntityTooLarge, "the request is longer than %d bytes", maxPosted)
	}
	if err != nil || json.Unmarshal(data, &fields) != nil {
		return fields, refuse(http.StatusBadRequest, `the request is not a JSON object of texts, such as {"to": "N0ABC-9", "text": "Hello"}`)
	}
	return fields, nil
}

func (d *desk) logIn(h http.Header, r *http.Request, fields posted) (any, error) {
	cookie, err := d.door.LogIn(r, fields.Password)
	if locked, ok := errors.AsType[login.Locked](err); ok {
		h.Set("Retry-After", strconv.Itoa(int(time.Duration(locked).Seconds())+1))
		return nil, refuse(http.StatusTooManyRequests, "%v", err)
	}
	if errors.Is(err, login.ErrWrong) { // not a warning, which the page would show to all with the address
		d.station.Notify(core.LevelInfo, source, "a wrong password from %s", hostOf(r.RemoteAddr))
	}
	if err != nil {
		return nil, refuse(http.StatusForbidden, "%v", err)
	}
	d.station.Notify(core.LevelInfo, source, "a login from %s", hostOf(r.RemoteAddr))
	h.Set("Set-Cookie", cookie.String())
	return struct{}{}, nil
}

func (d *desk) logOut(h http.Header, r *http.Request, _ posted) (any, error) {
	if cookie := d.door.LogOut(r); cookie != nil {
		h.Set("Set-Cookie", cookie.String())
	}
	return struct{}{}, nil
}

func (d *desk) send(_ http.Header, r *http.Request, fields posted) (any, error) {
	if _, loggedIn := d.door.Status(r); !loggedIn {
		return nil, refuse(http.StatusForbidden, "log in first")
	}
	ctx, cancel := context.WithTimeout(r.Context(), engineLimit)
	defer cancel()
	m, err := d.station.SendMessage(ctx, mail.Draft{To: fields.To, Text: fields.Text, Port: fields.Port})
	switch {
	case err == nil:
		return describeMessage(m), nil
	case ctx.Err() != nil:
		return nil, refuse(http.StatusServiceUnavailable, "the station does not answer; look at the conversation before you send it again")
	}
	return nil, refuse(http.StatusBadRequest, "%v", err)
}
