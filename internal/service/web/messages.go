package web

import (
	"encoding/json"
	"fmt"
	"net/http"
	"sync"

	"digid/internal/inspect/display"
	"digid/internal/station/mail"
)

type messageData struct {
	ID       uint64     `json:"id"`
	Kind     mail.Kind  `json:"kind"`
	Time     instant    `json:"time"`
	From     string     `json:"from"`
	To       string     `json:"to"`
	Text     string     `json:"text"`
	Port     string     `json:"port"`
	Internet bool       `json:"internet,omitempty"`
	State    mail.State `json:"state,omitempty"`
	Tries    int        `json:"tries,omitempty"`
	Note     string     `json:"note,omitempty"`
}

func describeMessage(m mail.Message) messageData {
	return messageData{
		m.ID, m.Kind, instant(m.Time), display.Safe(m.From), display.Safe(m.To), display.Safe(m.Text), display.Safe(m.Port),
		m.Internet, m.State, m.Tries, reportLine(m.Note),
	}
}

// messageList encodes the box once for each change, however many ask.
type messageList struct {
	box *mail.Box
	run int64 // tells the revisions of this start from those of another

	mu       sync.Mutex
	revision string
	encoded  []byte
}

func (l *messageList) get() (revision string, encoded []byte, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if revision := fmt.Sprintf("%x-%d", l.run, l.box.Revision()); revision != l.revision {
		list := []messageData{}
		for _, m := range l.box.List() {
			list = append(list, describeMessage(m))
		}
		if l.encoded, err = json.Marshal(list); err == nil {
			l.revision = revision
		}
	}
	return l.revision, l.encoded, err
}

func (d *desk) serveList(r *http.Request) (body, error) {
	revision, list, err := d.list.get()
	hasPassword, loggedIn := d.door.Status(r)
	head := fmt.Appendf(nil, `{"revision":%q,"has_password":%t,"logged_in":%t`, revision, hasPassword, loggedIn)
	if r.URL.Query().Get("revision") == revision {
		return body{head, []byte("}")}, err
	}
	return body{head, []byte(`,"messages":`), list, []byte("}")}, err
}
