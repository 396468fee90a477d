package dsp

const (
	// Window is the number of samples in a template of a Bank.
	Window = 16
	// Group is the number of templates that the assembly takes at a time.
	Group = 16
)

// Bank holds complex templates, in groups, to be correlated with one window of samples.
type Bank [][Window][2][Group]float32

// Set sets one sample of a template.
func (b Bank) Set(template, sample int, re, im float32) {
	at := &b[template/Group][sample]
	at[0][template%Group], at[1][template%Group] = re, im
}

// Correlate sets each sample of dst to the sum of x, from sample at on, times a template's conjugate.
func (b Bank) Correlate(dst, x Signal, at int) {
	re, im := (*[Window]float32)(x.Re[at:]), (*[Window]float32)(x.Im[at:])
	dst = dst.Slice(0, len(b)*Group)
	if vector {
		correlateVector(&dst.Re[0], &dst.Im[0], &b[0][0][0][0], len(b), &re[0], &im[0])
		return
	}
	b.correlateGo(dst, re, im)
}

func (b Bank) correlateGo(dst Signal, re, im *[Window]float32) {
	for i := range dst.Re {
		dst.Re[i], dst.Im[i] = b.correlation(i/Group, i%Group, re, im)
	}
}

func (b Bank) correlation(group, member int, re, im *[Window]float32) (x, y float32) {
	for k := range &b[group] {
		c, s := b[group][k][0][member], b[group][k][1][member]
		x, y = x+(re[k]*c+im[k]*s), y+(im[k]*c-re[k]*s)
	}
	return x, y
}

// Peaks sets each dst[i] to the greatest power among the correlations of group i.
func (b Bank) Peaks(dst []float32, x Signal, at int) {
	re, im := (*[Window]float32)(x.Re[at:]), (*[Window]float32)(x.Im[at:])
	dst = dst[:len(b)]
	if vector {
		peaksVector(&dst[0], &b[0][0][0][0], len(b), &re[0], &im[0])
		return
	}
	b.peaksGo(dst, re, im)
}

func (b Bank) peaksGo(dst []float32, re, im *[Window]float32) {
	for group := range dst {
		dst[group] = 0
		for member := range Group {
			x, y := b.correlation(group, member, re, im)
			dst[group] = max(dst[group], x*x+y*y)
		}
	}
}

// Correlation is Correlate for one template.
func (b Bank) Correlation(template int, x Signal, at int) (re, im float32) {
	return b.correlation(template/Group, template%Group, (*[Window]float32)(x.Re[at:]), (*[Window]float32)(x.Im[at:]))
}
