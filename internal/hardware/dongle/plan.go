package dongle

import (
	"fmt"
	"math"
	"slices"

	"digid/modem/iq"
)

// rates are those that an RTL-SDR gives without loss, and that are multiples of 48000.
var rates = []int{240000, 960000, 1440000, 1920000, 2400000}

// wellClear is the distance in Hz from the spike, and from the mirror image of another channel, that is enough.
const wellClear = 24000

// Plan chooses Center and Rate, where they are 0, so that all the frequencies are heard.
// A prompt station is one that transmits: rtl_tcp and rtl_sdr hand over 131072 samples at a time,
// so at the lowest rate its carrier detect would be half a second late.
func (s *Settings) Plan(frequencies []int64, prompt bool) error {
	choices := rates
	if s.Rate != 0 {
		choices = []int{s.Rate}
	} else if prompt {
		choices = rates[1:]
	}
	var err error
	for _, rate := range choices {
		center := s.Center
		if center == 0 {
			center, err = bestCenter(frequencies, rate)
		} else {
			err = fit(frequencies, center, rate)
		}
		if err == nil {
			s.Center, s.Rate = center, rate
			break
		}
	}
	return err
}

// fit is for a centre that was given. It allows the spike, which not every radio has.
func fit(frequencies []int64, center int64, rate int) error {
	for _, f := range frequencies {
		if away := math.Abs(float64(f - center)); away > iq.MaxOffset(rate) {
			return fmt.Errorf("%s does not fit: it is %.1f kHz from the centre at %s, and %d samples a second reach %.1f kHz",
				Megahertz(f), away/1e3, Megahertz(center), rate, iq.MaxOffset(rate)/1e3)
		}
	}
	return nil
}

func bestCenter(frequencies []int64, rate int) (best int64, err error) {
	low, high, reach := slices.Min(frequencies), slices.Max(frequencies), int64(iq.MaxOffset(rate))
	if high-low > 2*reach {
		return 0, fmt.Errorf("%s and %s do not fit one dongle: they are %.0f kHz apart, and %d samples a second cover %.0f kHz",
			Megahertz(low), Megahertz(high), float64(high-low)/1e3, rate, float64(2*reach)/1e3)
	}
	var bestMerit []int64
	for center := high - reach; center <= low+reach; center += 500 {
		spike, image := clearance(frequencies, center)
		merit := []int64{min(spike, image), spike, -max(high-center, center-low)}
		if spike >= iq.SpikeClearance && slices.Compare(merit, bestMerit) > 0 {
			best, bestMerit = center, merit
		}
	}
	if bestMerit == nil {
		return 0, fmt.Errorf("the channels do not fit: at %d samples a second one is always within %d kHz of the spike at the centre",
			rate, iq.SpikeClearance/1000)
	}
	return best, nil
}

// clearance returns how near the channels come to the spike and to each other's images, up to wellClear.
func clearance(frequencies []int64, center int64) (spike, image int64) {
	spike, image = wellClear, wellClear
	for _, f := range frequencies {
		spike = min(spike, max(f-center, center-f))
		for _, other := range frequencies {
			mirrored := 2*center - other
			image = min(image, max(f-mirrored, mirrored-f))
		}
	}
	return spike, image
}
