package e2e

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"digid/internal/test/fake"
)

// mapHelpers gives the tests the page's own camera and marks, and what its canvases show.
const mapHelpers = `(async () => {
  Object.assign(window, ...await Promise.all(["camera", "marks", "geo"].map((name) => import(new URL("map/" + name + ".js", location)))));
  window.$ = (selector) => document.querySelector(selector);
  window.pixelOf = (call, point = -1) => camera.toScreen(marks.get("station " + call).trail.at(point));
  window.colour = (canvas, { x, y }) => {
    const copy = new OffscreenCanvas(1, 1).getContext("2d");
    copy.drawImage($(canvas), -Math.floor(x * devicePixelRatio), -Math.floor(y * devicePixelRatio));
    return copy.getImageData(0, 0, 1, 1).data.join();
  };
  window.rim = (call) => colour("#map-marks", { x: pixelOf(call).x, y: pixelOf(call).y + 8.5 });
  window.trailShows = () => ((_, green, blue) => blue - green > 50)(...colour("#map-marks", pixelOf("N0SKY", 3)).split(",")); // it is violet
  window.choose = (id, value) => Object.assign($(id), { value }).dispatchEvent(new Event("change"));
  window.fetched = () => performance.getEntriesByType("resource").map((entry) => entry.name);
  return true;
})()`

type mapTest struct {
	*browser
	demo            *daemon
	tnc             *fake.TNC
	address, config string
}

func TestMapInChromium(t *testing.T) {
	t.Parallel()
	p := &mapTest{browser: openBrowser(t), tnc: fake.NewTCPTNC(t)}
	p.demo, p.address = startDemo(t)
	config, err := os.ReadFile(filepath.Join(p.demo.dir, "digid.toml"))
	check(t, err)
	p.config = string(config)
	p.configure("")
	p.open()

	p.showsTheDemoWithoutTiles()
	p.followsTheMouse()
	p.followsTheKeys()
	p.filters()
	p.putsPacketsInWords()
	p.followsFingersOnAPhone()
	if complaints := p.complaints(); complaints != "" {
		t.Errorf("the browser complains:\n%s", complaints)
	}
	p.showsTiles()
	p.showsTwoThousand()
}

// configure adds keys to [web], which is the demo's last table, and a port through which the test is heard.
func (p *mapTest) configure(keys string) {
	p.demo.save("digid.toml", fmt.Sprintf("%s%s\n[ports.test]\ntype = \"kiss-tcp\"\naddress = %q\n", p.config, keys, p.tnc.Address))
}

func (p *mapTest) open() {
	p.do(chromedp.Navigate(p.address))
	_, err := chromedp.Run(p.ctx, chromedp.Evaluate[bool](mapHelpers, chromedp.EvalAwaitPromise))
	check(p.t, err)
	p.await(`text(".port-head .lamp") == "Up\nUp" && parseInt(text("#map-count")) > 20`)
}

func (p *mapTest) run(script string) { p.do(chromedp.Evaluate[chromedp.Void](script)) }

// onPage turns an expression for a pixel of the map into a place in the window.
func (p *mapTest) onPage(pixel string) (x, y float64) {
	at, err := chromedp.Run(p.ctx, chromedp.Evaluate[[2]float64](
		`{ $("#map").scrollIntoView({ block: "nearest" }); const box = $("#map").getBoundingClientRect(), at = `+pixel+`; [box.x + at.x, box.y + at.y] }`))
	check(p.t, err)
	return at[0], at[1]
}

func (p *mapTest) click(pixel string) { p.do(chromedp.MouseClickXY(p.onPage(pixel))) }

func (p *mapTest) scheme(name string) {
	_, err := chromedp.Call(p.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: name}},
	})
	check(p.t, err)
}

func (p *mapTest) showsTheDemoWithoutTiles() {
	p.scheme("dark")
	p.await(`rim("N0TOP-3") == "82,208,164,255"`)
	p.scheme("light")
	p.await(`rim("N0TOP-3") == "11,122,89,255" && rim("N0VAL") == "253,253,252,255"`) // one is direct, and one is hollow
	p.await(`trailShows()`)
	p.await(`all("#polar .reach").length > 10 && text("#polar .reach").includes("70° to 80°: heard direct up to 37.")`)
	p.await(`locator({ latitude: -17, longitude: -179.5 }) == "AH03ga" && locator({ latitude: -34.91, longitude: -56.21 }) == "GF15vc"`)
	p.await(`fetched().length > 10 && fetched().every((url) => url.startsWith(location.origin) && !url.includes("/tiles/"))`)
}

func (p *mapTest) followsTheMouse() {
	x, y := p.onPage(`window.was = pixelOf("N0MET")`)
	p.do(chromedp.MouseEvent(chromedp.MousePressed, x, y, chromedp.ButtonLeft),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x-120, y+30, chromedp.ButtonLeft),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseReleased, x-120, y+30, chromedp.ButtonLeft))
	const there = `Math.hypot(pixelOf("N0MET").x - was.x + 120, pixelOf("N0MET").y - was.y - 30) < 3`
	p.await(there + `&& $("#map-card").hidden && (window.zoom = camera.zoom)`)
	p.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseWheel, x-120, y+30, func(e *input.DispatchMouseEventParams) { e.DeltaX, e.DeltaY = 1, -120 }))
	p.await(there + `&& camera.zoom > zoom + 0.3`)
	p.click(`pixelOf("N0MET")`)
	p.await(`/^N0METweather station.*Air9.4 °C.*Wind W20 km\/h.*Distance47.0 km E.*through N0TOP-3/.test(text("#map-card"))`)
	p.do(chromedp.Click("#map-fit"), chromedp.Click("#map-card [data-close]"), chromedp.SendKeys("#map-find", "n0bik"+kb.Enter))
	p.await(`text("#map-card").includes("Only this digipeater repeated it") && text("#map-card").includes("Position")`)
	p.click(`pixelOf("N0BIK-8", 0)`)
	p.await(`/At \d\d:\d\d.*Camedirect/.test(text("#map-card"))`)
}

func (p *mapTest) followsTheKeys() {
	p.run(`$("#map-marks").focus(); window.was = { ...camera }`)
	p.do(chromedp.KeyEvent(kb.Escape + kb.ArrowRight + kb.ArrowUp + "++-"))
	p.await(`$("#map-card").hidden && camera.x > was.x && camera.y < was.y && Math.abs(camera.zoom - was.zoom - 0.5) < 0.2`)
	p.do(chromedp.KeyEvent("++++0nnp"))
	p.await(`camera.shows(pixelOf("N0MET")) && camera.shows(pixelOf("N0OLD")) && text("#map-card h3") == "N0HOM"`)
	p.do(chromedp.KeyEvent(kb.Escape))
}

func (p *mapTest) filters() {
	p.tnc.Hear(0, "N0ONLY>APRS,WIDE1-1:!4820.00N/01610.00E-<img src=x onerror=window.hacked=1>")
	p.tnc.Hear(0, "N0BOTH>APRS,WIDE1-1:!4820.00N/01640.00E-")
	p.tnc.Hear(0, "N0BOTH>APRS,N0TOP-3*:!4820.00N/01640.00E-")
	p.tnc.Hear(0, "N0VIA>APRS,N0TOP-3*:!4800.00N/01650.00E-")
	p.run(`choose("#map-port", "test")`)
	p.await(`text("#map-count") == "3 shown" && text("#alone b") == "N0ONLY" && all("#polar .reach").length <= 2`)
	p.do(chromedp.Click(`#map-kind [value=direct]`))
	p.await(`text("#map-count") == "2 shown"`)
	p.do(chromedp.Click(`#map-kind [value=alone]`), chromedp.Click("#alone button"))
	p.await(`text("#map-count") == "1 shown" && text("#map-card .said") == "<img src=x onerror=window.hacked=1>" && !window.hacked`)
	p.do(chromedp.Click(`#map-kind [value=all]`), chromedp.Click("#map-card [data-close]"))
	// Only the start of the aircraft's trail is older than a quarter of an hour.
	p.run(`choose("#map-port", ""); choose("#map-time", "900")`)
	p.await(`camera.shows(pixelOf("N0SKY", 3)) && !trailShows()`)
	p.run(`choose("#map-time", "86400")`)
}

func (p *mapTest) putsPacketsInWords() {
	p.tnc.Hear(0, "N0TELL>APK102,RELAY:!4809.00N/01641.00E>088/036")
	p.do(chromedp.SendKeys("#filter", "n0tell position mistakes"))
	p.await(`/^\d mistakes?position24.7 km E$/.test(text("#traffic .gist")) && marks.has("station N0TELL")`)
	p.run(`$("#traffic > li:not([hidden]) details").open = true`)
	p.await(`/Position report from N0TELL.*Motion67 km\/h, course 88.*Mistake.*RELAY.*Fix/.test(text("#traffic .words"))`)
	p.run(`$("#traffic [data-mark]").click()`)
	p.tnc.Hear(0, "N0TELL>APRS:)TWIN!4809.00N/01641.00E-")
	p.await(`text("#map-card h3") == "N0TELL" && text("#map-card").includes("Also hereTWIN")`)
}

func (p *mapTest) touch(kind input.DispatchTouchEventType, y float64, xs ...float64) {
	points := []*input.TouchPoint{}
	for _, x := range xs {
		points = append(points, &input.TouchPoint{X: x, Y: y})
	}
	_, err := chromedp.Call(p.ctx, input.DispatchTouchEvent, input.DispatchTouchEventParams{Type: kind, TouchPoints: points})
	check(p.t, err)
}

func (p *mapTest) followsFingersOnAPhone() {
	const start, move, end = input.DispatchTouchEventTypeTouchStart, input.DispatchTouchEventTypeTouchMove, input.DispatchTouchEventTypeTouchEnd
	p.do(chromedp.EmulateViewport(340, 700, chromedp.EmulateMobile, chromedp.EmulateTouch))
	p.await(`camera.width < 340 && all("html, section, #map-card").every((e) => e.scrollWidth <= e.clientWidth)`)
	p.run(`$("#map-fit").click(); window.zoom = camera.zoom`)
	x, y := p.onPage(`window.was = pixelOf("N0RPT")`)
	p.touch(start, y, x-30, x+30)
	p.touch(move, y, x-60, x+60)
	p.touch(end, y)
	p.await(`Math.abs(camera.zoom - zoom - 1) < 0.05 && Math.abs(pixelOf("N0RPT").x - was.x) < 3`)
	p.touch(start, y, x)
	p.touch(move, y-40, x)
	p.touch(end, y)
	p.await(`Math.abs(pixelOf("N0RPT").y - was.y + 40) < 3`)
	x, y = p.onPage(`pixelOf("N0RPT")`)
	p.touch(start, y, x)
	p.touch(end, y)
	p.await(`text("#map-card h3") == "N0RPT" && $("#map-card").offsetTop >= $("#map").offsetHeight`)
	p.do(chromedp.EmulateViewport(1280, 900))
}

func plainTile(t *testing.T, c color.Color) []byte {
	var file bytes.Buffer
	check(t, png.Encode(&file, image.NewPaletted(image.Rect(0, 0, 256, 256), color.Palette{c})))
	return file.Bytes()
}

func (p *mapTest) showsTiles() {
	// The station is in tile 69, 44 of level 7. The folder lacks it at level 8, so the coarser one is enlarged.
	p.demo.save("streets/7/69/44.png", string(plainTile(p.t, color.RGBA{200, 10, 20, 255})))
	p.demo.save("streets/8/0/0.png", "")
	p.configure("tiles = \"streets\"\ntiles_attribution = \"<b>Our</b> survey\"")
	p.await(`text("#map-credit") == "<b>Our</b> survey" && colour("#map-tiles", pixelOf("N0HOM")) == "200,10,20,255"`)
	p.run(`camera.moveTo({ x: 0.2, y: 0.6 }); $("#map-in").click()`)
	p.await(`text("#map-no-tiles").startsWith("No tiles")`)

	tile := plainTile(p.t, color.RGBA{10, 20, 200, 255})
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !strings.HasSuffix(r.URL.Path, "/7/69/83") || r.Referer() != p.address {
			http.NotFound(w, r)
			return
		}
		w.Header().Set("Content-Type", "image/png")
		_, _ = w.Write(tile) // the browser may have left
	}))
	defer server.Close()
	p.configure(fmt.Sprintf("tiles = %q\ntiles_attribution = \"A server\"", server.URL+"/{z}/{x}/{-y}"))
	p.await(`text("#map-credit").startsWith("Reload the page")`)
	p.open()
	p.await(fmt.Sprintf(`text("#map-credit") == "A server" && fetched().includes(%q)`, server.URL+"/7/69/83"))
	// A script may not read a picture from another origin, and only one that was drawn makes the canvas refuse.
	p.await(`(() => { try { colour("#map-tiles", { x: 1, y: 1 }) } catch (e) { return e.name == "SecurityError" } })() && $("#map-no-tiles").hidden`)
}

func (p *mapTest) showsTwoThousand() {
	for i := range 2000 {
		p.tnc.Hear(0, fmt.Sprintf("N%d>APRS:!48%02d.00N/016%02d.00E>", i, i/50, i%50))
	}
	p.run(`choose("#map-port", "test")`)
	p.await(`text("#map-count") == "2,005 shown" && colour("#map-marks", pixelOf("N1234")).split(",")[3] > 150`)
}
