package aprs

import (
	"strings"

	"digid/core/ax25"
)

const (
	// maxNesting is how many third-party headers are unwrapped. Gateways add only one.
	maxNesting = 3
	// maxLeadIn is how far into a packet a "!" may start a position. Old digipeaters
	// put fixed text before the beacon.
	maxLeadIn = 40
)

// Decode reads a frame's information field. It never fails: what is wrong is listed in
// [Content.Problems], and a frame that is not APRS is of [KindUnknown].
func Decode(f ax25.Frame) Content { return (*Devices)(nil).Decode(f) }

func (c *Content) decode(f ax25.Frame, devices *Devices, depth int) {
	// Many radios end every packet with a carriage return.
	info := strings.TrimRight(f.Info(), "\r\n")
	c.Device = devices.byDestination(f.Dest.Call)
	if info == "" {
		c.problem("not-aprs", "The information field is empty.", "Send a position or a status.")
		return
	}
	switch body := info[1:]; info[0] {
	case '!', '=', '/', '@':
		c.positionReport(info)
	case '`', '\'', 0x1c, 0x1d:
		c.Device = "" // the destination is a latitude
		c.micE(f.Dest.Call, body, devices)
	case '$':
		c.rawSentence(f.Dest.Call, info)
	case ';':
		c.object(body)
	case ')':
		c.item(body)
	case '>':
		c.status(body)
	case ':':
		c.message(body)
	case '?':
		c.generalQuery(body)
	case '<':
		c.capabilities(body)
	case '_':
		c.positionlessWeather(body)
	case '}':
		c.thirdParty(body, devices, depth)
	case '{':
		c.Kind, c.Comment = KindUserDefined, body
	case ',':
		c.Kind, c.Comment = KindTest, body
	default:
		c.other(info)
	}
	if c.Position != nil {
		// Adding zero turns the -0 of "00000.00W" into 0.
		c.Latitude, c.Longitude = c.Latitude+0, c.Longitude+0
	}
}

// other reads the types whose first character also starts ordinary text.
func (c *Content) other(info string) {
	switch {
	case strings.HasPrefix(info, "T#"):
		c.telemetryReport(info[2:])
	case info[0] == '[' && c.gridBeacon(info[1:]):
	case isPeetBros(info):
		c.Kind, c.Format, c.Comment = KindWeather, FormatRawWeather, info[1:]
	case c.positionAfterText(info):
	default:
		c.Comment = info
		c.problem("not-aprs", "The information field starts with "+quote(info[:1])+", which is no APRS data type.",
			`Send a position, or put ">" before the text to make it a status.`)
	}
}

func (c *Content) positionAfterText(info string) bool {
	at := strings.IndexByte(info[:min(len(info), maxLeadIn)], '!')
	if at < 0 {
		return false
	}
	body := info[at+1:]
	// Nearly any word looks like a compressed position, so its type byte must make sense too.
	if body == "" || !isDigit(body[0]) && !hasCompressionType(body) {
		return false
	}
	found := Content{Kind: KindPosition, Device: c.Device}
	if found.located(body); found.Position == nil {
		return false
	}
	*c = found
	c.problem("text-before-position", quote(info[:at])+" comes before the position, so many programs will miss it.",
		`Start the packet with "!" and put the text after the symbol.`)
	return true
}

func (c *Content) thirdParty(body string, devices *Devices, depth int) {
	if depth == maxNesting {
		c.problem("bad-third-party", "Third-party headers are nested too deeply.",
			"A gateway must take off the old header before it adds its own.")
		return
	}
	f, err := ax25.ParseInternet(body)
	if err != nil {
		c.Comment = body
		c.problem("bad-third-party", "The third-party packet cannot be read: "+ax25.Escape(err.Error())+".",
			"Write it as }SOURCE>DEST,TCPIP,GATEWAY*:INFORMATION.")
		return
	}
	inner := &Inner{Frame: f, Source: f.Source.String(), Dest: f.Dest.String(), Content: Content{Kind: KindUnknown}}
	for _, a := range f.Path {
		inner.Path = append(inner.Path, a.String())
	}
	if used := f.Used(); used > 0 {
		inner.Path[used-1] += "*"
	}
	inner.decode(f, devices, depth+1)
	c.Kind, c.Inner = KindThirdParty, inner
}
