package direwolf

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strings"

	"digid/core/aprs"
)

var utmZone = regexp.MustCompile(`^(\d\d?)([C-HJ-NP-X]?)$`)

// fromUTM converts a place on WGS 84 by Krüger's series, whose first two terms are good to a few centimetres.
// The bands before N are south of the equator.
func fromUTM(zone, easting, northing string) (aprs.Position, error) {
	parts := utmZone.FindStringSubmatch(strings.ToUpper(zone))
	if parts == nil {
		return aprs.Position{}, fmt.Errorf("%.20q is no UTM zone, such as 19T", zone)
	}
	column, err1 := whole(parts[1], 1, 60)
	east, err2 := number(easting, 100e3, 900e3)
	north, err3 := number(northing, 0, 10000e3)
	if err := cmp.Or(err1, err2, err3); err != nil {
		return aprs.Position{}, err
	}
	if parts[2] != "" && parts[2] < "N" {
		north -= 10000e3
	}
	const (
		flattening = 1 / 298.257223563
		n          = flattening / (2 - flattening)
		radius     = 0.9996 * 6378137 / (1 + n) * (1 + n*n/4)
	)
	x, y := north/radius, (east-500e3)/radius
	xi, eta := x, y
	for i, beta := range []float64{n/2 - 2*n*n/3, n * n / 48} {
		k := 2 * float64(i+1)
		xi -= beta * math.Sin(k*x) * math.Cosh(k*y)
		eta -= beta * math.Cos(k*x) * math.Sinh(k*y)
	}
	chi := math.Asin(math.Sin(xi) / math.Cosh(eta))
	latitude := chi + (2*n-2*n*n/3)*math.Sin(2*chi) + 7*n*n/3*math.Sin(4*chi)
	longitude := float64(6*column-183) + math.Atan2(math.Sinh(eta), math.Cos(xi))*180/math.Pi
	return aprs.Position{Latitude: latitude * 180 / math.Pi, Longitude: math.Remainder(longitude, 360)}, nil
}
