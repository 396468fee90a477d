package e2e

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"digid/internal/test/fake"
)

// messagesPage is the demo's messages in a browser, with a second port through which a test can be heard.
type messagesPage struct {
	*browser
	demo              *daemon
	tnc               *fake.TNC
	address, password string
}

func openMessagesPage(t *testing.T) *messagesPage {
	p := &messagesPage{browser: openBrowser(t), tnc: fake.NewTCPTNC(t)}
	p.demo, p.address = startDemo(t)
	p.password = regexp.MustCompile(`with the password (\S+)`).FindStringSubmatch(p.demo.output.String())[1]
	old, err := os.ReadFile(filepath.Join(p.demo.dir, "digid.toml"))
	check(t, err)
	listed := strings.Replace(string(old), "[web]\n", "[web]\nhosts = ['127.0.0.1']\n", 1)
	p.demo.save("digid.toml", fmt.Sprintf("%s\n[ports.test]\ntype = \"kiss-tcp\"\naddress = %q\n", listed, p.tnc.Address))
	p.demo.await("test: up")
	fake.Eventually(t, "the page to listen again", func() bool { return strings.Count(p.demo.output.String(), "the page is at") > 1 })
	p.do(chromedp.Navigate(p.address))
	return p
}

func TestMessagesInChromium(t *testing.T) {
	t.Parallel()
	p := openMessagesPage(t)
	p.showsTheAirAsText()
	p.logsIn()
	p.followsAMessageToItsEnd()
	if complaints := p.complaints(); complaints != "" {
		t.Errorf("the browser complains:\n%s", complaints)
	}
	p.keepsARefusedDraft()
	p.talksToAnInventedStation()
	p.fitsAPhone()
	p.takesNothingFromAnotherOrigin()
	p.worksInAFolderOfAProxy()

	if _, stderr, status := run(t, p.demo.dir, "", "password", "--remove"); status != 0 {
		t.Fatal(stderr)
	}
	p.await(`text("#read-only").includes("digid password") && all("#messages-panel :is(input, form)").length == 0 && all(".bubbles li").length > 0`)
}

func (p *messagesPage) open(peer string) {
	p.t.Helper()
	button := fmt.Sprintf(`#conversations [data-peer=%q]`, peer)
	p.await(fmt.Sprintf(`all(%q).length == 1 && !all(%[1]q)[0].click()`, button))
}

func (p *messagesPage) write(field, keys string) {
	p.t.Helper()
	p.await(fmt.Sprintf(`all(%q).length == 1`, field))
	p.do(chromedp.Focus(field), chromedp.KeyEvent(keys))
}

func (p *messagesPage) showsTheAirAsText() {
	const markup = `<img src=x onerror="hacked=1"><b>&lt;<0xe2><0x80><0xae><0xff><0x1b>`
	p.tnc.Hear(0, "N0XSS>APRS::N0DIG-1  :"+markup)
	p.tnc.Hear(0, "N0XSS>APRS::BLN<img> :"+strings.Repeat("W", 150)+markup)
	p.await(`text("#conversations .unread b").includes("N0XSS") && text("#messages-unread").endsWith(" unread")`)
	for _, peer := range []string{":bulletins", "N0XSS"} {
		p.open(peer)
		p.await(fmt.Sprintf(`text("#thread .words").includes(%q) && !window.hacked && !document.querySelector("#messages-panel img")`, markup))
	}
	p.await(`!text("#conversations .unread b").includes("N0XSS")`)
}

func (p *messagesPage) logsIn() {
	p.await(`all("#login-form").length == 1 && all("#message-form, #message-new").length == 0`)
	p.write("#password", p.password+kb.Enter)
	p.await(`all("#message-form, #logout").length == 2 && document.cookie == ""`)
}

func (p *messagesPage) followsAMessageToItsEnd() {
	p.write("#message-text", "<i>Who</i> is it?"+kb.Enter)
	p.await(`text(".bubbles .sent .words") == "<i>Who</i> is it?" && text(".bubbles .lamp") == "waiting" && all("#message-text")[0].value == ""`)
	_, packet := p.tnc.Next()
	number, ok := strings.CutPrefix(packet, "N0DIG-1>APZDGD::N0XSS    :<i>Who</i> is it?{")
	if !ok {
		p.t.Fatalf("sent %s", packet)
	}
	p.tnc.Hear(0, "N0XSS>APRS::N0DIG-1  :rej"+number)
	p.await(`text(".bubbles .lamp") == "rejected"`)
}

func (p *messagesPage) keepsARefusedDraft() {
	p.write("#message-text", "ü|b"+kb.Enter)
	p.await(`text("#message-failure").startsWith("Not sent: character 2 is |") && text("#message-room") == "63"`)
	p.open(":bulletins")
	p.await(`all("#message-text")[0].value == ""`)
	p.open("N0XSS")
	p.await(`all("#message-text")[0].value == "ü|b" && all(".bubbles .sent").length == 1`)
}

func (p *messagesPage) talksToAnInventedStation() {
	p.await(`!all("#message-new")[0].click()`)
	p.write("#message-to", "n0abc-9"+kb.Tab+"Drive safely"+kb.Enter)
	p.await(`text('#conversations [aria-current="true"] b') == "N0ABC-9" && text(".bubbles .lamp") == "acked"`)
	p.await(`text(".bubbles .received").includes("Driving now") && !text("#conversations").includes("N0ASK")`)
}

func (p *messagesPage) useScheme(scheme string) {
	_, err := chromedp.Call(p.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
	})
	check(p.t, err)
}

func (p *messagesPage) fitsAPhone() {
	p.do(chromedp.EmulateViewport(340, 700, chromedp.EmulateMobile, chromedp.EmulateTouch))
	for scheme, ink := range map[string]string{"light": "< 60", "dark": "> 200"} {
		p.useScheme(scheme)
		for _, peer := range []string{":bulletins", "N0XSS"} {
			p.open(peer)
			p.await(`getComputedStyle(all("#thread .words")[0]).color.match(/\d+/)[0] ` + ink)
			p.await(`innerWidth == 340 && all("html, #messages-panel, #thread, #thread li, .compose").every((e) => e.scrollWidth <= e.clientWidth)`)
			p.await(`all("#message-text")[0].offsetWidth > 120`)
		}
	}
}

// takesNothingFromAnotherOrigin uses another port of the same host, from which the browser does send the cookie.
func (p *messagesPage) takesNothingFromAnotherOrigin() {
	other := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = fmt.Fprintf(w, `<html><iframe name="answer"></iframe><form target="answer" method="post" enctype="text/plain" action=%q>
			<input name='{"to":"N0XSS","text":"forged","x":"' value='"}'></form><script>
			fetch(%[1]q, { method: "POST", credentials: "include", headers: { "Content-Type": "application/json" },
				body: '{"to":"N0XSS","text":"forged"}' }).catch(() => (window.refused = true))</script>`, p.address+"api/messages")
	}))
	defer other.Close()
	p.do(chromedp.Navigate(other.URL))
	p.await(`window.refused`)
	p.await(`!(all("iframe")[0].onload = () => (window.answered = true), document.forms[0].submit())`)
	p.await(`window.answered`)
	if listed, _, _ := run(p.t, p.demo.dir, "", "console", "messages"); strings.Contains(listed, "forged") || !strings.Contains(listed, "Drive safely") {
		p.t.Errorf("the station has\n%s", listed)
	}
}

// worksInAFolderOfAProxy has a proxy that replaces the Host header, as nginx does by default.
func (p *messagesPage) worksInAFolderOfAProxy() {
	station, err := url.Parse(p.address)
	check(p.t, err)
	proxy := httptest.NewServer(http.StripPrefix("/digi", &httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) { r.SetURL(station) }}))
	p.t.Cleanup(proxy.Close)
	p.do(chromedp.Navigate(proxy.URL + "/digi/"))
	p.logsIn()
	p.open("N0XSS")
	p.write("#message-text", "Through a proxy"+kb.Enter)
	p.await(`text(".bubbles .sent").includes("Through a proxy") && !all("#logout")[0].click()`)
	p.await(`all("#login-form").length == 1 && all("#message-form").length == 0`)
}
