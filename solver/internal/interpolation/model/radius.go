package model

// Powell's management of the radius Δ and the resolution ρ ≤ Δ. Its constants are empirical.
const (
	// ShortStep is the share of ρ below which a step says nothing of the model.
	ShortStep = 0.1
	// A step is poor up to the first ratio of its decrease to the predicted one, and good above the second.
	PoorRatio, GoodRatio = 0.1, 0.7
	// WildRatio is that below which a point stays out of the set.
	WildRatio = -1e3
	// Growth is the radius after a good step, in lengths of that step.
	Growth = 2
	// FarPoint is the distance from the centre, in radii, beyond which a point may spoil the model.
	FarPoint = 4.0
	// ρ shrinks by the first factor if the model has proved accurate, else by the second.
	QuickRefine, SlowRefine = 0.1, 0.3
)

// SetRadius sets Δ. Any that is not well above ρ becomes ρ.
func (t *Trust) SetRadius(radius float64) {
	t.Radius = t.Resolution
	if radius > 1.5*t.Resolution {
		t.Radius = radius
	}
}

// RadiusAfter returns the radius that follows a step of the given length and ratio.
func (t *Trust) RadiusAfter(ratio, length float64) float64 {
	switch {
	case ratio <= PoorRatio:
		return length / 2
	case ratio <= GoodRatio:
		return max(t.Radius/2, length)
	}
	return max(t.Radius/2, Growth*length)
}

// ShrinkRadius follows a step that was not worth trying.
func (t *Trust) ShrinkRadius() { t.SetRadius(0.1 * t.Radius) }

// RepairRadius returns that within which a point at the given distance is to be replaced.
func (t *Trust) RepairRadius(distance float64) float64 {
	return max(min(0.1*distance, t.Radius/2), t.Resolution)
}

// IsExhausted reports whether a step of the given length and ratio has failed at the resolution itself.
func (t *Trust) IsExhausted(ratio, length float64) bool {
	return ratio <= 0 && max(t.Radius, length) <= t.Resolution
}

// LowerResolution multiplies ρ by factor, down to least.
func (t *Trust) LowerResolution(factor, least float64) {
	old := t.Resolution
	t.Resolution = max(factor*old, least)
	t.Radius = max(old/2, t.Resolution)
}
