package aprs

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"digid/core/ax25"
	"digid/internal/nmea"
	"digid/internal/test/testenv"
)

// generator makes valid packets with random contents.
type generator struct {
	*rand.Rand
	t *testing.T
}

func (g generator) between(low, high int) int { return low + g.IntN(high-low+1) }

func (g generator) place() Position { return Position{g.Float64()*178 - 89, g.Float64()*358 - 179} }

func (g generator) must(text string, err error) string {
	if err != nil {
		g.t.Fatal(err)
	}
	return text
}

func (g generator) plain(symbol string) string { return g.must(g.place().Plain(symbol, 0)) }

func (g generator) base91(width int) (digits string) {
	for range width {
		digits += formatBase91(g.IntN(91), 1)
	}
	return digits
}

func (g generator) micE() string {
	dest := fmt.Appendf(nil, "%02d%02d%02d", g.IntN(89), g.IntN(60), g.IntN(100))
	for i := range dest {
		dest[i] += byte(g.IntN(2) * ('P' - '0'))
	}
	knots, course := 800+g.IntN(200), 400+g.between(1, 360)
	field := []byte{
		byte(g.between(38, 127)), byte(g.between(38, 97)), byte(g.between(28, 127)),
		byte(28 + knots/10), byte(28 + knots%10*10 + course/100), byte(28 + course%100),
	}
	return fmt.Sprintf("N0ABC>%s:`%s>/]%s}=", dest, field, formatBase91(g.between(9900, 14000), 3))
}

func (g generator) rmc() string {
	body := fmt.Sprintf("GPRMC,120000,A,%02d%07.4f,%c,%03d%07.4f,%c,%.1f,%.1f,140326,,", g.IntN(89), g.Float64()*59, "NS"[g.IntN(2)],
		g.IntN(179), g.Float64()*59, "EW"[g.IntN(2)], g.Float64()*90, g.Float64()*359)
	return fmt.Sprintf("$%s*%02X", body, nmea.Sum(body))
}

func (g generator) packets() []string {
	return []string{
		fmt.Sprintf("=%s%03d/%03d/A=%06d", g.plain("/>"), g.between(1, 360), g.IntN(200), g.IntN(30000)),
		"@092345z" + g.plain("/>") + "hi!w" + g.base91(2) + "!",
		// Dire Wolf 1.6 misses a !DAO! that starts the comment.
		fmt.Sprintf(")AID!%shi!W%02d!", g.plain("/A"), g.IntN(100)),
		"!" + g.plain("1#") + g.must(FormatPHG(1+g.Float64()*90, g.Float64()*900, g.Float64()*9, 0)),
		fmt.Sprintf(";REPEATER *111111z%s%.3fMHz T%03d %+04d", g.plain("/r"), 144+g.Float64()*4, int(ctcssTones[g.IntN(len(ctcssTones))]), g.between(-99, 99)),
		"!" + g.must(g.place().CompressedMoving("/>", g.Float64()*360, g.Float64()*300)),
		"!" + g.must(g.place().Compressed("5#")) + "|" + g.base91(6) + "|",
		fmt.Sprintf("!%s%03d/%03dg%03dt%03dr%03dh%02db%05d", g.plain("/_"), g.between(1, 360), g.IntN(60), g.IntN(90),
			g.between(-40, 120), g.IntN(300), g.IntN(100), g.between(9500, 10500)),
		g.micE(),
		g.rmc(),
	}
}

// readings gives each value as we decode it, in the units that decode_aprs prints.
func readings(c Content) map[string]float64 {
	got := map[string]float64{}
	put := func(name string, v *float64, unit float64) {
		if v != nil {
			got[name] = *v / unit
		}
	}
	put("speed", c.SpeedKmh, kmPerMile)
	put("course", c.Course, 1)
	put("altitude", c.AltitudeM, metresPerFoot)
	if c.PHG != nil {
		got["watts"], got["height"] = c.PHG.Watts, c.PHG.HeightM/metresPerFoot
	}
	if f := c.Frequency; f != nil {
		got["frequency"], got["tone"] = f.MHz, f.ToneHz
	}
	if t := c.Telemetry; t != nil {
		got["sequence"], got["second channel"] = float64(*t.Sequence), *t.Values[1]
	}
	if w := c.Weather; w != nil {
		put("wind", w.WindKmh, kmPerMile)
		put("gust", w.GustKmh, kmPerMile)
		put("rain", w.Rain1hMm, mmPerInch)
		put("humidity", w.Humidity, 1)
		put("pressure", w.PressureHPa, 33.86)
		got["temperature"] = *w.TemperatureC*1.8 + 32
	}
	return got
}

func TestAgreesWithDireWolf(t *testing.T) {
	program := testenv.Program(t, "decode_aprs", "direwolf")
	const separator = "N0END>APZDGD:>end\n"
	g := generator{rand.New(rand.NewPCG(3, 4)), t}
	var frames []ax25.Frame
	var input strings.Builder
	for range 100 {
		for _, text := range g.packets() {
			f := packet(t, text)
			frames = append(frames, f)
			input.WriteString(f.String() + "\n" + separator)
		}
	}
	cmd := exec.Command(program)
	cmd.Stdin = strings.NewReader(input.String())
	output, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	answers := strings.Split(regexp.MustCompile(`\x1b\[[0-9;]*[A-Za-z]`).ReplaceAllString(string(output), ""), separator)
	if len(answers) != len(frames)+1 {
		t.Fatalf("%d answers to %d packets", len(answers)-1, len(frames))
	}
	for i, f := range frames {
		compareWithDireWolf(t, f, strings.Replace(answers[i], f.String(), "", 1))
	}
}

var (
	direwolfPosition = regexp.MustCompile(`([NS]) (\d+) ([\d.]+), ([EW]) (\d+) ([\d.]+)`)
	direwolfValues   = map[string]*regexp.Regexp{
		"speed": regexp.MustCompile(`(\d+) MPH`), "course": regexp.MustCompile(`course (\d+)`),
		"altitude": regexp.MustCompile(`alt (-?\d+) ft`), "watts": regexp.MustCompile(`(\d+) W height`),
		"height": regexp.MustCompile(`height(?:\(HAAT\))?=(\d+)`), "frequency": regexp.MustCompile(`([\d.]+) MHz`),
		"tone": regexp.MustCompile(`PL ([\d.]+)`), "sequence": regexp.MustCompile(`Seq=(\d+)`),
		"second channel": regexp.MustCompile(`A2=(\d+)`), "wind": regexp.MustCompile(`wind ([\d.]+) mph`),
		"gust": regexp.MustCompile(`gust (\d+)`), "rain": regexp.MustCompile(`rain ([\d.]+) in last hour`),
		"humidity": regexp.MustCompile(`humidity (\d+)`), "pressure": regexp.MustCompile(`barometer ([\d.]+)`),
		"temperature": regexp.MustCompile(`temperature (-?\d+)`),
	}
)

func compareWithDireWolf(t *testing.T, f ax25.Frame, answer string) {
	number := func(text string) float64 {
		v, err := strconv.ParseFloat(text, 64)
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
	c, m := Decode(f), direwolfPosition.FindStringSubmatch(answer)
	if c.Position == nil || c.Problems != nil || m == nil {
		t.Fatalf("%s: we have %v with %v; Dire Wolf has %s", f, c.Position, c.Problems, answer)
	}
	sign := map[string]float64{"N": 1, "E": 1, "S": -1, "W": -1}
	theirs := Position{sign[m[1]] * (number(m[2]) + number(m[3])/60), sign[m[4]] * (number(m[5]) + number(m[6])/60)}
	if metres := 1000 * c.Distance(theirs); metres > 0.5 {
		t.Errorf("%s: %.1f m from Dire Wolf's %v", f, metres, theirs)
	}
	ours := readings(c)
	for name, pattern := range direwolfValues {
		got, have := ours[name]
		m := pattern.FindStringSubmatch(answer)
		if have != (m != nil) {
			t.Errorf("%s: only one of us has the %s: %s", f, name, answer)
		}
		if !have || m == nil {
			continue
		}
		off := got - number(m[1])
		if name == "course" {
			off = math.Remainder(off, 360)
		}
		// They may differ by the rounding of the last digit printed.
		if _, decimals, _ := strings.Cut(m[1], "."); math.Abs(off) > 0.6*math.Pow10(-len(decimals)) {
			t.Errorf("%s: %s %g, but Dire Wolf has %s", f, name, got, m[1])
		}
	}
}
