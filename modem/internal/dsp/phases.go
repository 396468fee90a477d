package dsp

import "math"

// Phases is the number of phases of an audio tone that a PhaseTrellis tells apart.
const Phases = 24

// Branches describes the four ways from one bit's tone to the next one's, by 2*from + to.
// The assembly depends on the layout.
type Branches [4]struct {
	Turn    [2][Phases]float32 // by the phase arrived at: what the carrier's reference is multiplied by
	Penalty [3]float32         // for coming from Shift, Shift+1 or Shift+2 phases further on
	Shift   int32              // less than Phases
}

// Column is what one step of a PhaseTrellis leaves for tracing back, by tone and phase.
type Column struct {
	Score  [2][Phases]float32
	Margin [2][Phases]float32 // by how much coming from tone 1 beat coming from tone 0
}

// PhaseTrellis is a Viterbi detector for frequency-shift keying on an FM carrier. A state is a tone
// and its phase. Each survivor keeps its own reference for the phase of the carrier, and scores by
// how much a bit lengthens it. Its zero value is ready. The assembly depends on the layout.
type PhaseTrellis struct {
	// By tone: scores, and the references' two parts. Each row goes round the circle twice and a bit,
	// so that any turn of it is a plain slice.
	rows [2][3][2*Phases + lanes]float32
	best [2]float32
}

// Step takes a bit's correlations with each branch's templates, times gain. For the penalty jump, a
// survivor may also come from any phase, with no reference.
func (t *PhaseTrellis) Step(dst *Column, b *Branches, z Signal, gain, jump float32) {
	re, im := (*[4 * Phases]float32)(z.Re), (*[4 * Phases]float32)(z.Im)
	if vector {
		phaseStepVector(t, dst, b, &re[0], &im[0], gain, jump)
		return
	}
	t.stepGo(dst, b, re, im, gain, jump)
}

func (t *PhaseTrellis) stepGo(dst *Column, b *Branches, re, im *[4 * Phases]float32, gain, jump float32) {
	var next [4][3][Phases]float32
	top := max(t.best[0], t.best[1])
	for k := range b {
		branch, from := &b[k], &t.rows[k/2]
		for j := range Phases {
			score, x, y := t.best[k/2]-jump, float32(0), float32(0)
			for slip, penalty := range branch.Penalty {
				if at := j + int(branch.Shift) + slip; from[0][at]-penalty > score {
					score, x, y = from[0][at]-penalty, from[1][at], from[2][at]
				}
			}
			score -= top + float32(math.Sqrt(float64(x*x+y*y)))
			x, y = x+gain*re[k*Phases+j], y+gain*im[k*Phases+j]
			c, s := branch.Turn[0][j], branch.Turn[1][j]
			next[k][0][j], next[k][1][j], next[k][2][j] = score+float32(math.Sqrt(float64(x*x+y*y))), x*c-y*s, x*s+y*c
		}
	}
	for tone := range 2 {
		t.best[tone] = -math.MaxFloat32
		for j := range Phases {
			margin, winner := next[2+tone][0][j]-next[tone][0][j], &next[tone]
			if margin > 0 {
				winner = &next[2+tone]
			}
			dst.Score[tone][j], dst.Margin[tone][j] = winner[0][j], margin
			t.best[tone] = max(t.best[tone], winner[0][j])
			for part := range winner {
				for at := j; at < len(t.rows[tone][part]); at += Phases {
					t.rows[tone][part][at] = winner[part][j]
				}
			}
		}
	}
}

// Before returns the state from which the survivor at a tone and phase of column c came, given the
// column before it. With rival set, it is the state from which the loser came.
func (b *Branches) Before(before, c *Column, tone, phase int, jump float32, rival bool) (fromTone, fromPhase int) {
	if c.Margin[tone][phase] > 0 != rival {
		fromTone = 1
	}
	branch, scores := &b[2*fromTone+tone], &before.Score[fromTone]
	best := scores[0]
	for j, score := range scores {
		if score > best {
			best, fromPhase = score, j
		}
	}
	best -= jump
	for slip, penalty := range branch.Penalty {
		if at := (phase + int(branch.Shift) + slip) % Phases; scores[at]-penalty > best {
			best, fromPhase = scores[at]-penalty, at
		}
	}
	return fromTone, fromPhase
}
