package solver

// An accurate prediction vouches only for the direction of its step. Steps that
// keep to a face of the box, or to a plane of symmetry, could carry a run to its
// final radius on a gradient that is wrong across that face. So a run that has
// come that far on predictions alone ends with an audit: a point along every axis.

// askAudit asks for the next point of the audit, and reports whether there was one.
func (s *Solver) askAudit() bool {
	r := &s.run
	if r.audits >= len(s.z) || r.resolution > s.leastResolution(s.roundingFloor(s.center()))*radiusSlack {
		return false
	}
	if _, distance := s.set.Farthest(); distance <= farPoint*r.radius {
		return false
	}
	copy(s.probes.points.Row(0), s.center())
	s.chooseAxes(r.resolution)
	length := s.fit(r.audits, r.resolution)
	r.audits++
	s.askStep(auditing, length)
	return true
}

// takeAudit takes in the value v at a point of the audit.
func (s *Solver) takeAudit(v float64) {
	r := &s.run
	if s.fails(v) {
		r.evidence.failed = true
		return
	}
	change := v - s.centerValue()
	r.evidence.record(change-s.set.Try(s.z).Change, r.resolution)
	if k := s.admit(v, true); k >= 0 && change < 0 {
		s.moveTo(k)
	}
}
