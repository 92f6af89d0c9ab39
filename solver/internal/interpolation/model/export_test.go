package model

// Box returns the region of the bounds.
func (m *Model) Box() Region { return box{m} }
