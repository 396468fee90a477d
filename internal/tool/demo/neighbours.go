package demo

import (
	"fmt"
	"math"
	"time"

	"digid/core/aprs"
)

// home is where the demo's digid.toml puts the station.
var home = aprs.Position{Latitude: 48.15, Longitude: 16.35}

// spot is a place in kilometres east and north of home.
type spot struct{ east, north float64 }

// neighbour is an invented station with a place.
type neighbour struct {
	// header is its packet up to the colon, as the demo's station hears it.
	header, symbol, comment string
	// way is one spot, or those that it travels between, there and back. It is three quarters of the way when the demo starts.
	way []spot
	kmh float64
}

// The two that the traffic names.
var (
	car = neighbour{"N0ABC-9>APRS,WIDE1-1,WIDE2-1", "/>", "On the way home",
		[]spot{{44, -9}, {37, -7.5}, {33, -3}, {27, -2}, {22, -4}, {17, -1}, {14, 3}, {9, 4}, {7, 9}, {3, 11}}, 55}
	balloon = neighbour{"N0BAL-11>APRS,WIDE2-1", "/O", "/A=031200", []spot{{-11, 22}, {-6, 26}, {1, 28}, {9, 27.5}, {16, 25.5}, {22, 26}, {29, 29}}, 38}
)

// neighbours take turns in the free moments of the traffic.
var neighbours = []neighbour{
	{"N0FAR-2>APRS", "/#", "The far hill", []spot{{-30, -14}}, 0},
	{"N0VAN-14>APK102,N0TOP-3*,WIDE2-1", "/k", "Bread for the valley", []spot{{56, 3}, {53, 7}, {54, 11}, {50, 15}, {51, 20}, {46, 24}}, 30},
	{"N0BIK-8>APDR16,WIDE1-1", "/b", "Round the lake", []spot{{4, -28}, {8, -29.5}, {12, -28}, {14, -24.5}, {12.5, -21}, {9, -20}, {6, -22}}, 20},
	{"N0TOP-3>APRS", "S#", "On the water tower", []spot{{36, 12}}, 0},
	{"N0SKY>APRS", "/'", "/A=004500", []spot{{-52, 4}, {-47, 12}, {-39, 17}, {-31, 17}, {-26, 12}, {-20, 13}}, 45},
	{"N0GW-10>APDW17", "I&", "IGate at the school", []spot{{-19, 2}}, 0},
	{"N0SEA>APRS", "/Y", "", []spot{{27, -30}, {31, -28}, {28, -26}, {33, -24}, {30, -21.5}, {35, -20}}, 14},
	{"N0MET>APRS,N0TOP-3*,WIDE2-1", "/_", "270/011g019t049r002p014h83b10169", []spot{{47, -2}}, 0},
	{"N0RPT>APRS", "/r", "145.650MHz T123 -060", []spot{{-3, -25}}, 0},
	{"N0VAL>APRS,N0FAR-2*,WIDE2-1", "/-", "Behind the far hill", []spot{{-42, -6}}, 0},
	{"N0LUX>APRS,WIDE2-1", `\L`, "On the air this weekend", []spot{{20, -13}}, 0},
	{"N0JOE>APRS", "/y", "", []spot{{-19, 11}}, 0},
	{"N0OLD>APRS,N0FAR-2*", "/#", "Since 1999", []spot{{-43, -21}}, 0},
	{"N0CLB>APRS", "/-", "Club station", []spot{{19, 13}}, 0},
}

// past are heard only before the demo starts. Their drives give the coverage its shape.
var past = []neighbour{
	{"N0TRK-9>APRS", "/u", "", []spot{{-14, -22}, {-22, -13}, {-25, -4}, {-28, 5}}, 35},
	{"N0BUS-9>APRS", "/U", "Line 7", []spot{{-16, 17}, {-9, 19}, {-2, 17}, {5, 19}, {13, 18}}, 30},
}

// locate returns where the neighbour is at a time since the start of the demo, and its course.
func (n neighbour) locate(at time.Duration) (s spot, course float64) {
	leg := func(i int) (east, north float64) {
		return n.way[i+1].east - n.way[i].east, n.way[i+1].north - n.way[i].north
	}
	length := 0.0
	for i := range len(n.way) - 1 {
		length += math.Hypot(leg(i))
	}
	if length == 0 {
		return n.way[0], 0
	}
	km := math.Remainder(0.75*length+n.kmh*at.Hours(), 2*length) // below zero on the way back
	left := math.Abs(km)
	for i := 0; ; i++ {
		east, north := leg(i)
		if part := left / math.Hypot(east, north); part <= 1 || i == len(n.way)-2 {
			return spot{n.way[i].east + part*east, n.way[i].north + part*north}, math.Atan2(east*km, north*km) * 180 / math.Pi
		}
		left -= math.Hypot(east, north)
	}
}

// report returns the text after the colon of its packet.
func (n neighbour) report(at time.Duration) string {
	const kmPerDegree, kmPerMile = 111.2, 1.852
	s, course := n.locate(at)
	minutes := func(degrees float64) (whole int, rest float64) {
		hundredths := int(math.Round(degrees * 6000))
		return hundredths / 6000, float64(hundredths%6000) / 100
	}
	north, northMinutes := minutes(home.Latitude + s.north/kmPerDegree)
	east, eastMinutes := minutes(home.Longitude + s.east/kmPerDegree/math.Cos(home.Latitude*math.Pi/180))
	motion := ""
	if n.kmh > 0 {
		motion = fmt.Sprintf("%03d/%03.0f", (int(course)+359)%360+1, n.kmh/kmPerMile)
	}
	return fmt.Sprintf("!%02d%05.2fN%c%03d%05.2fE%c%s%s", north, northMinutes, n.symbol[0], east, eastMinutes, n.symbol[1], motion, n.comment)
}

func (n neighbour) packet(at time.Duration) string { return n.header + ":" + n.report(at) }
