package space

// FinalGiven reports whether the final radius is the user's.
func (p *Space) FinalGiven() bool { return p.givenFinal != 0 }
