package axes

// Rotate turns axes i and j, and the slopes along them, by the angle with cosine c and sine s.
func (a *Axes) Rotate(i, j int, c, s float64) {
	a.used, a.Alone[i], a.Alone[j] = true, false, false
	a.inverse.forget()
	u := a.Row(i)
	v := a.Row(j)[:len(u)]
	for k := range u {
		u[k], v[k] = c*u[k]+s*v[k], c*v[k]-s*u[k]
	}
	a.Slopes[i], a.Slopes[j] = c*a.Slopes[i]+s*a.Slopes[j], c*a.Slopes[j]-s*a.Slopes[i]
}

// StretchVariable multiplies every axis's part in variable i by factor. It leaves the slopes as they are.
func (a *Axes) StretchVariable(i int, factor float64) {
	a.used = true
	a.inverse.forget()
	for j := range a.rows.Rows() {
		a.Row(j)[i] *= factor
	}
	a.volume.multiply(factor)
}
