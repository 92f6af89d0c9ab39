package solver

// Checking reports whether the point that is out belongs to a check.
func Checking(s *Solver) bool { return s.driver.checking() }

// Modelling reports whether the latest descent is on an interpolation model.
func Modelling(s *Solver) bool { return s.driver.stage == modelStage }
