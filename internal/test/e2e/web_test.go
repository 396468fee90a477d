package e2e

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"digid/internal/config"
	"digid/internal/test/fake"
)

// startDemo returns the demo, and the address of its page as it printed it.
func startDemo(t *testing.T) (*daemon, string) {
	cmd, _ := demoCommand(t)
	p := startProcess(t, cmd)
	p.await("the page is at")
	printed := regexp.MustCompile(`(?m)^ +(http://127\.0\.0\.1:\d+/)$[^/]+^ +(.*rules\.lua)$`).FindStringSubmatch(p.output.String())
	if printed == nil {
		t.Fatal("the demo did not print its address")
	}
	return &daemon{p, filepath.Dir(printed[2])}, printed[1]
}

func TestDemoFindsAFreePort(t *testing.T) {
	t.Parallel()
	if squatter, err := net.Listen("tcp", config.UsualWebAddress); err == nil { // or else it is taken anyway
		defer func() { _ = squatter.Close() }()
	}
	_, address := startDemo(t)
	response, err := (&http.Client{Timeout: fake.Patience}).Get(address + "api/status")
	check(t, err)
	status, err := io.ReadAll(response.Body)
	check(t, err)
	check(t, response.Body.Close())
	if !strings.Contains(string(status), `"call":"N0DIG-1"`) {
		t.Errorf("%s gave %s", address, status)
	}
}

// pageTest is the demo in a browser, with a second port through which a test can be heard.
type pageTest struct {
	*browser
	demo *daemon
	tnc  *fake.TNC
}

const publishingAddon = `local now = digi.now()
digi.status { door_open = true, passes = {
  { name = "LATER", rise = now + 3600, set = now + 4200, max_elevation = 43.4 },
  { name = "GONE", rise = now - 700, set = now - 100, max_elevation = 10 },
  { name = "<i>UP</i>", rise = now - 60, set = now + 3000, max_elevation = 80 },
} }`

func TestPageInChromium(t *testing.T) {
	t.Parallel()
	p := &pageTest{browser: openBrowser(t), tnc: fake.NewTCPTNC(t)}
	var address string
	p.demo, address = startDemo(t)
	p.do(chromedp.Navigate(address))

	p.followsTheDemo()
	p.addPortAndAddon()
	p.showsMarkupAsText()
	p.worksByKeyboard()
	p.explains()
	p.fitsAPhoneInLightAndDark()
	p.showsAReloadError()
	if complaints := p.complaints(); complaints != "" {
		t.Errorf("the browser complains:\n%s", complaints)
	}

	p.do(chromedp.SetValue("#packet", "nonsense"), chromedp.SendKeys("#packet", kb.Enter))
	p.await(`text("#explanation .failure").length > 0`)
	fake.Eventually(t, "the console to show the failed request", func() bool { return strings.Contains(p.complaints(), "400") })
	p.demo.stop()
	p.await(`text("#link") == "No contact"`)
}

func (p *pageTest) followsTheDemo() {
	p.await(`text("h1") == "N0DIG-1 Live" && (window.rows = all("#traffic > li").length) > 0`)
	p.await(`all("#traffic > li").length > rows`)
	p.await(`text("#traffic .tag").includes("repeated") && text("#traffic .why").includes('"standard rules"')`)
	p.await(`text("#heard").includes("N0ABC-9") && all("#polar .call").length > 0 && text("#polar .station").includes("N0ABC-9")`)
	p.await(`/standard rulesrules.lua:\d+\|[1-9]/.test(all("#rules td").map((e) => e.textContent).join("|"))`)
	p.await(`/−\d+ dB/.test(text(".meter")) && all(".chart .trace").filter((e) => e.getAttribute("d").includes("L")).length == 3`)
}

func (p *pageTest) addPortAndAddon() {
	old, err := os.ReadFile(filepath.Join(p.demo.dir, "digid.toml"))
	check(p.t, err)
	p.demo.save("addons/sky.lua", publishingAddon)
	p.demo.save("digid.toml", fmt.Sprintf("%s\n[ports.test]\ntype = \"kiss-tcp\"\naddress = %q\n[addons.sky]\n", old, p.tnc.Address))
	p.await(`text(".port-head h3") == "vhf\ntest" && text(".port-head .lamp") == "Up\nUp"`)
	p.await(`text("#scripts .published").includes("door openyes")`)
	p.await(`/<i>UP<\/i>In view.*LATER.*10 min43°/s.test(text("#passes")) && !text("#passes").includes("GONE")`)
	p.tnc.Hear(0, "N0DIG-1>APRS,N0FAR*:>echo")
	p.await(`text("#echo dd").endsWith(" ago")`)
}

func (p *pageTest) showsMarkupAsText() {
	const markup = `<img src=x onerror="window.hacked=1"><script>window.hacked=1</script>&lt;<0xe2><0x80><0xae><0xff><0x1b>`
	p.tnc.Hear(0, "N0XSS>APRS,WIDE2-2:>"+markup+strings.Repeat("W", 120))
	p.await(fmt.Sprintf(`text("#traffic .text").includes(%q)`, markup))
	p.await(`!window.hacked && document.querySelectorAll("body img, body script").length == 0`)
}

func (p *pageTest) worksByKeyboard() {
	p.do(chromedp.KeyEvent("/"))
	p.await(`document.activeElement.id == "filter"`)
	// Unlike a keyboard, chromedp types the slash even though the page took the key.
	p.do(chromedp.KeyEvent(kb.Backspace + "n0xss -dropped"))
	p.await(`all("#traffic > li").length == 1 && document.querySelectorAll("#traffic > li").length > 1`)
	p.do(chromedp.KeyEvent(kb.Tab), chromedp.KeyEvent(kb.Tab), chromedp.KeyEvent(kb.Enter))
	p.await(`text("#traffic .steps").includes("afterN0XSS>APRS,N0DIG-1*,WIDE2-1")`)
	p.do(chromedp.KeyEvent(kb.Tab), chromedp.KeyEvent(kb.Enter))
	p.await(`text("#explanation .text").includes("<script>") && text("#explanation").includes("sent on test")`)
}

func (p *pageTest) explains() {
	p.do(chromedp.Evaluate[chromedp.Void](`document.getElementById("packet").select()`), chromedp.KeyEvent("N0TRY>APRS,RELAY:>x"+kb.Enter))
	p.await(`text("#explanation .verdict").startsWith("only heardno rule takes RELAY")`)
	p.await(`text("#explanation .steps").includes('"club link"passed') && !document.getElementById("traffic").textContent.includes("N0TRY")`)
}

func (p *pageTest) fitsAPhoneInLightAndDark() {
	p.do(chromedp.Focus("#filter"), chromedp.KeyEvent(kb.Escape), chromedp.EmulateViewport(340, 700, chromedp.EmulateMobile, chromedp.EmulateTouch))
	for scheme, brightness := range map[string]string{"light": "> 200", "dark": "< 50"} {
		_, err := chromedp.Call(p.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
			Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
		})
		check(p.t, err)
		p.await(`getComputedStyle(document.body).backgroundColor.match(/\d+/)[0] ` + brightness)
	}
	p.await(`all("#traffic > li").length > 1 && innerWidth == 340`)
	p.await(`all("html, section, .scroll").every((e) => e.scrollWidth <= e.clientWidth)`)
}

func (p *pageTest) showsAReloadError() {
	p.demo.save("rules.lua", "\n\nlocal = 1")
	p.await(`text("#problems").includes("rules.lua:3")`)
	p.demo.save("rules.lua", `digi.route(function(p) return p.source == "N0XSS" and digi.drop("<b>") end)`+standardRules)
	p.await(`/and [1-9] fewer/.test(text("#changes-summary")) && /N0XSS.*beforerepeated.*nowdropped<b>/s.test(text("#changes"))`)
	p.await(`text("#problems") == "" && text("#rules").includes("rules.lua:1")`)
}
