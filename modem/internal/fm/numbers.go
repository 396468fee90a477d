package fm

import "math"

// These are several times faster than package cmplx.

func power(z complex128) float64               { return real(z)*real(z) + imag(z)*imag(z) }
func abs(z complex128) float64                 { return math.Sqrt(power(z)) }
func scale(z complex128, k float64) complex128 { return complex(real(z)*k, imag(z)*k) }
func conj(z complex128) complex128             { return complex(real(z), -imag(z)) }
func angle(z complex128) float64               { return math.Atan2(imag(z), real(z)) }

func turn(angle float64) complex128 {
	sin, cos := math.Sincos(angle)
	return complex(cos, sin)
}

// wrap returns an angle as one within half a turn of zero.
func wrap(angle float64) float64 { return angle - 2*math.Pi*math.Floor(angle/(2*math.Pi)+0.5) }

// smooth replaces each of x by a mean of those around it, whose weights fall by keep with each place.
// Beyond its ends x counts as level.
func smooth[T float32 | float64](x []T, keep T) {
	for i := 1; i < len(x); i++ {
		x[i] = keep*x[i-1] + (1-keep)*x[i]
	}
	for i := len(x) - 2; i >= 0; i-- {
		x[i] = keep*x[i+1] + (1-keep)*x[i]
	}
}

// solve replaces b by the x for which a·x = b. a is symmetric and positive definite, and is used up.
func solve(a *[terms][terms]float64, b *[terms][extent]float64) {
	for i := range a {
		pivot := 1 / a[i][i]
		for j := range a {
			a[i][j] *= pivot
		}
		for k := range b[i] {
			b[i][k] *= pivot
		}
		for row := range a {
			if factor := a[row][i]; row != i {
				for j := range a {
					a[row][j] -= factor * a[i][j]
				}
				for k := range b[i] {
					b[row][k] -= factor * b[i][k]
				}
			}
		}
	}
}
