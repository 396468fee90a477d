package orbit

import "math"

// brouwerMotion converts the published mean motion, which follows Kozai's convention, to Brouwer's.
func brouwerMotion(k kepler) float64 {
	cos := math.Cos(k.inclination)
	oblate := 0.75 * j2 * (3*cos*cos - 1) / math.Pow(1-k.eccentricity*k.eccentricity, 1.5)
	axis := axisOf(k.motion)
	axis *= polynomial(oblate/(axis*axis), 1, -1.0/3, -1, -134.0/81)
	return k.motion / (1 + oblate/(axis*axis))
}

// firstOrderRate is the scale of J2's steady effects, in radians a minute.
func firstOrderRate(k kepler) float64 {
	latus := axisOf(k.motion) * (1 - k.eccentricity*k.eccentricity)
	return 1.5 * j2 * k.motion / (latus * latus)
}

// oblatenessDrift is the steady motion of the angles under J2, its square, and J4.
func oblatenessDrift(k kepler) kepler {
	cos := math.Cos(k.inclination)
	cos2 := cos * cos
	beta := math.Sqrt(1 - k.eccentricity*k.eccentricity)
	first := firstOrderRate(k)
	second := first * first / (3 * k.motion)
	fourth := -0.625 * second * j4 / (j2 * j2)
	return kepler{
		anomaly: k.motion + beta*(first*(3*cos2-1)/2+second*polynomial(cos2, 13, -78, 137)/16),
		perigee: first*(5*cos2-1)/2 + second*polynomial(cos2, 7, -114, 395)/16 + fourth*polynomial(cos2, 3, -36, 49),
		node:    cos * (-first + second*(4-19*cos2)/2 + 2*fourth*(3-7*cos2)),
	}
}

// osculate adds the periodic effects of the Earth's shape to mean elements and returns the state.
func osculate(k kepler) (state, error) {
	axis := axisOf(k.motion)
	sinI, cosI := math.Sincos(k.inclination)

	// J3 shifts the eccentricity vector (ex, ey) and the longitude. The floor is for an inclination of 180°.
	pear := -0.5 * j3 / j2 * sinI / (axis * (1 - k.eccentricity*k.eccentricity))
	ex := k.eccentricity * math.Cos(k.perigee)
	ey := k.eccentricity*math.Sin(k.perigee) + pear
	fromNode := k.anomaly + k.perigee + 0.5*pear*ex*(3+5*cosI)/max(1+cosI, 1.5e-12)

	beta2 := 1 - ex*ex - ey*ey
	if beta2 <= 0 {
		return state{}, ErrOutOfReach
	}
	beta, latus := math.Sqrt(beta2), axis*beta2
	sinE, cosE := solveKepler(math.Mod(fromNode, revolution), ex, ey)
	eSin := ex*sinE - ey*cosE
	radius := axis * (1 - ex*cosE - ey*sinE)
	climb := ke * math.Sqrt(axis) * eSin / radius
	sweep := ke * math.Sqrt(latus) / radius
	u := math.Atan2(sinE-ey-ex*eSin/(1+beta), cosE-ex+ey*eSin/(1+beta)) // the true angle from the node

	// J2 acts twice a revolution.
	sin2u, cos2u := math.Sincos(2 * u)
	near := 0.5 * j2 / latus
	far := near / latus
	tilt, legendre := sinI*sinI, 3*cosI*cosI-1
	radius = radius*(1-1.5*far*beta*legendre) + 0.5*near*tilt*cos2u
	climb -= k.motion * near * tilt * sin2u
	sweep += k.motion * near * (tilt*cos2u + 1.5*legendre)
	outward, forward := orbitDirections(
		radians(k.node+1.5*far*cosI*sin2u),
		radians(k.inclination+1.5*far*cosI*sinI*cos2u),
		radians(u-0.25*far*(7*cosI*cosI-1)*sin2u),
	)
	switch {
	case math.IsNaN(radius + climb + sweep + outward.x):
		return state{}, ErrOutOfReach
	case radius < 1:
		return state{}, ErrDecayed
	}
	return state{
		position: outward.times(radius * earthRadius),
		velocity: outward.times(climb).plus(forward.times(sweep)).times(earthRadius / 60),
	}, nil
}

// solveKepler returns the sine and cosine of the eccentric anomaly plus the argument of perigee.
// Newton's steps are capped, because they overshoot on very long ellipses.
func solveKepler(mean, ex, ey float64) (sin, cos float64) {
	guess := mean
	for range 10 {
		sin, cos = math.Sincos(guess)
		step := (mean - guess + ex*sin - ey*cos) / (1 - ex*cos - ey*sin)
		if math.Abs(step) < 1e-12 {
			break
		}
		guess += max(-0.95, min(step, 0.95))
	}
	return sin, cos
}

// angle is an angle given by its sine and cosine.
type angle struct{ sin, cos float64 }

func radians(r float64) angle {
	sin, cos := math.Sincos(r)
	return angle{sin, cos}
}

// orbitDirections returns the unit vectors toward the point that is u past the node, and a quarter turn further.
func orbitDirections(node, inclination, u angle) (outward, forward vector) {
	toNode := vector{node.cos, node.sin, 0}
	toTop := vector{-node.sin * inclination.cos, node.cos * inclination.cos, inclination.sin}
	return toNode.times(u.cos).plus(toTop.times(u.sin)), toTop.times(u.cos).minus(toNode.times(u.sin))
}
