package fm

import (
	"math"

	"digid/modem/internal/dsp"
)

// lesson gathers the least-squares problem for one branch's series.
type lesson struct {
	normal [terms][terms]float64
	errors [terms][extent]float64
}

// learn fits the shape, the carrier, the clock and the tone's phases to the tones that the search
// found. Until it is settled, many of those may be wrong.
func (b *burst) learn(settled bool) {
	b.work += b.live.size()
	var lessons [4]lesson
	for i := b.live.From; i < b.live.To; i++ {
		var l *lesson
		if i >= b.core.From && i < b.core.To {
			l = &lessons[b.bits[i].branch()]
		}
		b.examine(i, l)
	}
	b.learnSeries(&lessons)
	b.learnCarrier()
	b.learnAdvances()
	if settled {
		b.learnClock()
		b.learnPhases()
	}
	b.shape.anchor()
}

// examine compares a window with its waveform. It measures the carrier and the tone's phase there, and
// adds to l what those two do not explain.
func (b *burst) examine(i int, l *lesson) {
	var w, slope, re, im waveform
	bit, t := &b.bits[i], basisAt(b.bits[i].phase)
	change := t.slope()
	b.shape.waveform(&w, bit.branch(), &t)
	b.shape.waveform(&slope, bit.branch(), &change)
	xRe, xIm := (*waveform)(b.grid.Re[i*perBit:]), (*waveform)(b.grid.Im[i*perBit:])
	var sumRe, sumIm, meanSlope float32
	for k := range w {
		cos, sin := dsp.CosSin(w[k])
		re[k], im[k] = xRe[k]*cos+xIm[k]*sin, xIm[k]*cos-xRe[k]*sin
		sumRe, sumIm, meanSlope = sumRe+re[k], sumIm+im[k], meanSlope+slope[k]/extent
	}
	z := complex(float64(sumRe)/extent, float64(sumIm)/extent)
	unit := float32(1 / (extent * (abs(z)*max(abs(z), 0.7*b.size) + 1e-30)))
	var along, energy float32 = 0, 1
	for k := range w { // im becomes the error in the carrier's phase
		im[k], slope[k] = (im[k]*sumRe-re[k]*sumIm)*unit, slope[k]-meanSlope
		along, energy = along+im[k]*slope[k], energy+slope[k]*slope[k]
	}
	off := max(-0.6, min(0.6, along/energy))
	bit.measured = bit.phase + float64(off)
	cos, sin := dsp.CosSin(-off * meanSlope)
	bit.z = z * complex(float64(cos), float64(sin))
	cos, sin = dsp.CosSin(w.carry() + off*(slope.carry()+meanSlope))
	bit.carry = complex(float64(cos), float64(sin))
	if l == nil {
		return
	}
	weight := float64(bit.gain * bit.gain)
	var errors [extent]float64
	for k := range errors {
		errors[k] = float64(im[k] - off*slope[k])
	}
	for row := range t {
		term := weight * float64(t[row])
		for column := range t {
			l.normal[row][column] += term * float64(t[column])
		}
		for k := range errors {
			l.errors[row][k] += term * errors[k]
		}
	}
}

// learnSeries moves each series towards the signal, the less the noisier that is.
func (b *burst) learnSeries(lessons *[4]lesson) {
	// How far, in radians, each term may be expected to be off.
	const first, other = 0.25, 0.04
	spread := [terms]float64{other, first, first, other, other, other, other}
	noise := b.rest/(2*b.size*b.size) + 0.005
	for branch := range lessons {
		l := &lessons[branch]
		for term := range terms {
			l.normal[term][term] += noise / (spread[term] * spread[term])
		}
		solve(&l.normal, &l.errors)
		for term, row := range &l.errors {
			for k := range row { // the tones are far below half the rate, and the noise is not
				b.shape[branch].series[term][k] += float32(row[max(k-1, 0)]+2*row[k]+row[min(k+1, extent-1)]) / 4
			}
		}
	}
}

// carrierStep returns how the carrier turned from window i to the next, beyond what was expected.
func (b *burst) carrierStep(i int) complex128 {
	now, next := &b.bits[i], &b.bits[i+1]
	return scale(next.z*conj(now.z*now.carry), float64(now.gain*next.gain))
}

// learnCarrier corrects the carrier's frequency, and follows a CTCSS tone if there is one.
func (b *burst) learnCarrier() {
	var sum complex128
	for i := b.core.From; i < b.core.To-1; i++ {
		sum += b.carrierStep(i)
	}
	shift := angle(sum)
	rate, tone := b.findHum(conj(turn(shift)))
	for i := b.live.From; i < b.live.To; i++ {
		b.bits[i].drift += shift
		if tone != 0 { // a step is measured between the middles of two windows
			b.bits[i].drift += real(tone * turn(rate*(float64(i)-0.5)))
		}
	}
}

// findHum returns a tone in the carrier's steps: how far it turns in a bit, and its size and phase at bit 0.
func (b *burst) findHum(unshift complex128) (rate float64, tone complex128) {
	const lowest, highest, distinct = 45.0 / baud, 260.0 / baud, 14
	size := 1024
	for size < min(len(b.spectrum), 3*b.core.size()) {
		size *= 2
	}
	x, energy := b.spectrum[:size], 0.0
	clear(x)
	for i := b.core.From; i < b.core.To-1; i++ {
		z := b.carrierStep(i) * unshift
		step := float64(dsp.Angle(float32(real(z)), float32(imag(z))))
		x[i%size], energy = complex(step, 0), energy+step*step
	}
	dsp.FFT(x)
	most := distinct * energy
	for k := int(lowest * float64(size)); k < int(highest*float64(size)); k++ {
		if power(x[k]) > most {
			most, rate, tone = power(x[k]), 2*math.Pi*float64(k)/float64(size), scale(x[k], 2/float64(b.core.size()))
		}
	}
	return rate, tone
}

// surplus returns how much further the tone turned in window i than the shape says.
func (b *burst) surplus(i int) float64 {
	return wrap(b.bits[i].measured - b.bits[i-1].measured - b.shape[b.bits[i].branch()].advance)
}

func (b *burst) learnAdvances() {
	sums := [4]complex128{3, 3, 3, 3}
	for i := b.core.From + 1; i < b.core.To; i++ {
		cos, sin := dsp.CosSin(float32(b.surplus(i)))
		sums[b.bits[i].branch()] += complex(float64(cos), float64(sin))
	}
	for branch, sum := range sums {
		b.shape[branch].advance += angle(sum)
	}
}

// learnClock corrects the clock's rate. When a change of tone comes late, the old tone's phase has
// run on for longer, which measures the clock far better than acquisition can.
func (b *burst) learnClock() {
	centre := float64(b.core.middle())
	moment, inertia := 0.0, 1e5
	for i := b.core.From + 1; i < b.core.To; i++ {
		if bit := &b.bits[i]; bit.from != bit.tone {
			late, arm := math.Sin(b.surplus(i))/(omega[bit.from]-omega[bit.tone]), float64(i)-centre
			moment, inertia = moment+late*arm, inertia+arm*arm
		}
	}
	slow := moment / inertia
	b.origin -= slow * (centre*perBit + middle) * b.step
	b.step *= 1 + slow
	for i := b.live.From; i < b.live.To; i++ {
		b.bits[i].measured += omega[b.bits[i].tone] * slow * (float64(i) - centre)
	}
	for branch := range b.shape {
		b.shape[branch].advance += slow * (omega[branch/2] + omega[branch%2]) / 2
	}
}

// learnPhases averages the tone's phase over as many bits as the transmitter keeps it for.
func (b *burst) learnPhases() {
	// The surpluses are steps of a random walk, seen through noise. The noise alone makes one undo the last.
	var variance, undone, last float64
	for i := b.core.From + 1; i < b.core.To; i++ {
		surplus := max(-0.5, min(0.5, b.surplus(i)))
		variance, undone, last = variance+surplus*surplus, undone-surplus*last, surplus
	}
	ratio := max(0.03, (variance-2*undone)/max(undone, 1e-9))
	keep := 1 + ratio/2 - math.Sqrt(ratio+ratio*ratio/4)

	walk := b.walk[b.live.From:b.live.To]
	walk[0] = 0
	for i := 1; i < len(walk); i++ {
		walk[i] = walk[i-1] + b.surplus(b.live.From+i)
	}
	for i, w := range walk {
		b.bits[b.live.From+i].phase = b.bits[b.live.From+i].measured - w
	}
	smooth(walk, max(0, min(keep, 0.9)))
	var off, count [4]float64
	for i, w := range walk {
		bit := &b.bits[b.live.From+i]
		if bit.phase += w; b.live.From+i >= b.core.From && b.live.From+i < b.core.To {
			off[bit.branch()] += bit.measured - bit.phase
			count[bit.branch()]++
		}
	}
	// What a branch always measures beyond its neighbours belongs to its waveform.
	for branch := range b.shape {
		b.shape.shift(branch, off[branch]/(count[branch]+3))
	}
}
