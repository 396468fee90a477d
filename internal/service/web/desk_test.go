package web

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"digid/internal/config/password"
	"digid/internal/test/stationtest"
)

const hello = `{"to":"N0ABC","text":"hello"}`

// post asks as the page does, with further headers in pairs, and checks the answer.
func (r *rig) post(path, content string, status int, part string, headers ...string) *http.Response {
	r.t.Helper()
	response, answer := r.request(path, func(q *http.Request) {
		q.Method, q.Body = http.MethodPost, io.NopCloser(strings.NewReader(content))
		q.Header = http.Header{"Origin": {"http://" + r.address}, "Content-Type": {jsonType}}
		for i := 0; i < len(headers); i += 2 {
			q.Header.Set(headers[i], headers[i+1])
		}
		q.Host = q.Header.Get("Host")
	})
	if response.StatusCode != status || !strings.Contains(answer, part) {
		r.t.Errorf("%s %.80s %q gave %d %s, want %d %s", path, content, headers, response.StatusCode, answer, status, part)
	}
	return response
}

// setPassword returns the request that logs in.
func (r *rig) setPassword() string {
	word, hash, err := password.Random()
	must(r.t, err)
	must(r.t, hash.Write(filepath.Join(r.dir, password.FileName)))
	r.await("/api/messages", http.StatusOK, `"has_password":true`)
	return `{"password":"` + word + `"}`
}

func TestMessagesAreListedAsText(t *testing.T) {
	r := start(t, map[string]string{"digid.toml": "[addons.time]\n[addons.queries]\n[addons.sysop]\n"})
	r.await("/api/messages", http.StatusOK, `"has_password":false,"logged_in":false,"messages":[]`)
	r.tnc.Hear(0, "N0ABC>APRS::N0DIG-1  :?time{1")
	r.tnc.Hear(0, "N0DEF>APRS::N0DIG-1  :a<0x1b>[2J<0xff>{2")
	r.tnc.Hear(0, "N0CLB>APRS::BLN1     :news")
	var answer struct {
		Revision string
		Messages []struct{ Kind, From, To, Text string }
	}
	must(t, json.Unmarshal([]byte(r.await("/api/messages", http.StatusOK, "news")), &answer))
	if m := answer.Messages; len(m) != 2 || m[0].From != "N0DEF" || m[0].Text != "a<0x1b>[2J<0xff>" || m[1].Kind != "bulletin" || m[1].To != "BLN1" {
		t.Errorf("%+v", m)
	}
	if _, same := r.request("/api/messages?revision="+answer.Revision, nil); strings.Contains(same, "messages") || !json.Valid([]byte(same)) {
		t.Errorf("the same revision gave %s", same)
	}
}

func TestNothingIsSentWithoutPasswordSessionAndOrigin(t *testing.T) {
	r := start(t, map[string]string{"digid.toml": `hosts = ["digi.example"]`})
	r.post("/api/messages", hello, http.StatusForbidden, "read-only")
	r.post("/api/login", `{"password":""}`, http.StatusForbidden, "read-only")

	login := r.setPassword()
	r.post("/api/messages", hello, http.StatusForbidden, "log in first")
	r.post("/api/login", login, http.StatusForbidden, "other.example", "Origin", "http://other.example")
	r.await("/api/login", http.StatusMethodNotAllowed, "POST")
	c := r.post("/api/login", login, http.StatusOK, "").Cookies()[0]
	if !c.HttpOnly || c.SameSite != http.SameSiteStrictMode || c.Secure {
		t.Errorf("the cookie is %v", c)
	}
	if c := r.post("/api/login", login, http.StatusOK, "", "Origin", "https://digi.example").Cookies()[0]; !c.Secure {
		t.Errorf("behind HTTPS the cookie is %v", c)
	}
	cookie := c.Name + "=" + c.Value
	r.post("/api/messages", hello, http.StatusForbidden, "other.example", "Cookie", cookie, "Origin", "http://other.example")
	r.post("/api/messages", hello, http.StatusForbidden, "does not answer to", "Cookie", cookie, "Origin", "http://other.example", "Host", "other.example")
	r.post("/api/messages", hello, http.StatusUnsupportedMediaType, jsonType, "Cookie", cookie, "Content-Type", "text/plain")
	r.post("/api/messages", hello+strings.Repeat(" ", maxPosted), http.StatusRequestEntityTooLarge, "longer", "Cookie", cookie)
	r.post("/api/messages", `{"to":7}`, http.StatusBadRequest, "JSON", "Cookie", cookie)
	r.post("/api/messages", `{"to":"N0ABC","text":"a\ud800"}`, http.StatusBadRequest, "UTF-8", "Cookie", cookie)

	r.post("/api/messages", `{"to":"n0abc","text":"the first"}`, http.StatusOK, `"state":"waiting"`, "Cookie", cookie)
	_, packet := r.tnc.Next()
	number, ok := strings.CutPrefix(packet, "N0DIG-1>APZDGD,WIDE2-2::N0ABC    :the first{")
	if !ok {
		t.Fatalf("sent %s", packet)
	}
	r.tnc.Hear(0, "N0ABC>APRS::N0DIG-1  :ack"+number)
	r.await("/api/messages", http.StatusOK, `"state":"acked","tries":1`)

	for range 5 {
		r.post("/api/login", `{"password":"guess"}`, http.StatusForbidden, "wrong password")
	}
	r.awaitLog("a wrong password from 127.0.0.1")
	if r.post("/api/login", login, http.StatusTooManyRequests, "too many", "X-Forwarded-For", "192.0.2.1").Header.Get("Retry-After") == "" {
		t.Error("no Retry-After")
	}
	must(t, os.Remove(filepath.Join(r.dir, password.FileName)))
	r.await("/api/messages", http.StatusOK, `"has_password":false`)
	r.post("/api/messages", hello, http.StatusForbidden, "read-only", "Cookie", cookie)
}

func TestADamagedPasswordFileMakesThePageReadOnly(t *testing.T) {
	r := start(t, nil)
	login := r.setPassword()
	stationtest.Write(t, r.dir, password.FileName, "my password\n")
	r.awaitLog("web.password: it does not hold the hash of a password; the page cannot send")
	r.post("/api/login", login, http.StatusForbidden, "read-only")
}

func FuzzPosted(f *testing.F) {
	for _, seed := range []string{hello, "null", `{"password":"\u0000"}`, strings.Repeat("[", maxPosted+1)} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := readPosted(bytes.NewReader(data)); err == nil && (len(data) > maxPosted || !json.Valid(data)) {
			t.Errorf("%q was taken", data)
		}
	})
}
