package audit

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/space"
)

// The leads, in their order: two along the most negative curvature, some along several axes
// at once, and one for each variable.
const curvatureLeads, jointLeads = 2, 4

// nextLead asks for the next step that may lead down although no slope does, or concludes.
func (a *Audit) nextLead() descent.Request {
	a.count = 0
	for s := &a.shape; s.lead < curvatureLeads+jointLeads+len(a.chart.X); {
		k, aimed := s.lead, false
		switch s.lead++; {
		case k < curvatureLeads:
			aimed = a.aimAtCurvature(float64(1 - 2*k))
		case k < curvatureLeads+jointLeads:
			aimed = a.aimJointly(k - curvatureLeads)
		default:
			aimed = a.aimAtVariable(k - curvatureLeads - jointLeads)
		}
		if aimed {
			return a.askWithin(a.chart.Rows)
		}
	}
	return a.conclude()
}

// aimAtVariable sets y to take most of variable i's value away, and reports whether L is level
// enough to need that. A rate that has run onto its plateau shows no other way back.
func (a *Audit) aimAtVariable(i int) bool {
	const share = 0.9
	c := a.chart
	if a.refinements == 0 && a.allShow() || c.X[i] == 0 || !a.axes.responds {
		return false
	}
	c.Linear.Dual.Col(a.work, i)
	la.Scale(a.work, -share*c.X[i], a.work)
	c.Metric.ToInduced(a.y, a.work)
	return la.Norm(a.y) > 0
}

// allShow reports whether L has responded along every axis that follows the constraints.
func (a *Audit) allShow() bool {
	for j := a.crossing; j < len(a.y); j++ {
		if !a.shows(j) {
			return false
		}
	}
	return true
}

// aimAtCurvature sets y to one way along the most negative curvature, and reports whether there is any.
func (a *Audit) aimAtCurvature(sign float64) bool {
	s := &a.shape
	if !a.decompose() || !(s.eigen.Values()[0] < -leastBend) {
		return false
	}
	clear(a.y)
	most := 0.0
	for i, v := range s.eigen.Vectors().Row(0)[:a.coupled()] {
		j := a.crossing + i
		share := v / math.Sqrt(a.unit(j))
		a.y[j], most = share*a.axes.lengths[j], max(most, math.Abs(share))
	}
	la.Scale(a.y, sign/most, a.y)
	return most > 0
}

// aimJointly sets y to a step along all the axes that are level or uncoupled, and reports
// whether there are enough to need one. In the second pattern one sign differs, as a
// product of any order needs, and the others have scattered signs.
func (a *Audit) aimJointly(pattern int) bool {
	count, uncoupled := 0, len(a.y)-a.crossing > mostCoupled
	clear(a.y)
	for j := a.crossing; j < len(a.y); j++ {
		if a.shows(j) && !uncoupled {
			continue
		}
		if a.y[j] = a.axes.lengths[j]; pattern == 1 && count == 0 || pattern > 1 && space.Scattered(pattern*len(a.y)+j) < 0 {
			a.y[j] *= -1
		}
		count++
	}
	return count > 2
}
