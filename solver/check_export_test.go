package solver

// Checking reports whether the point that is out belongs to a check.
func Checking(s *Solver) bool { return s.driver.checking() }
