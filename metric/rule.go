package metric

import "github.com/matro-go/matro/la"

// Rule proposes the shape of the next trust region. A [Selector] holds the
// proposal to the metric contract, so a rule cannot break convergence.
type Rule interface {
	// Shape writes a symmetric matrix into dst, which is zero on entry. The
	// region is to be short along eigenvectors whose eigenvalues are large in
	// magnitude. A zero or non-finite matrix leaves the metric as it is.
	Shape(dst *la.Matrix, at State)
}

// State is what a [Rule] may read. It must change and keep none of it.
type State struct {
	Hessian *la.Matrix // the model's, in the variables that the metric measures
	Metric  *Metric    // the current one
	Radius  float64
}

// Spectral is the paper's rule: the region follows the model's Hessian.
type Spectral struct{}

// Shape proposes the Hessian.
func (Spectral) Shape(dst *la.Matrix, at State) { dst.Copy(at.Hessian) }

// Diagonal scales the variables, and never rotates the region.
type Diagonal struct{}

// Shape proposes the Hessian's diagonal.
func (Diagonal) Shape(dst *la.Matrix, at State) {
	for i := range dst.Rows() {
		dst.Set(i, i, at.Hessian.At(i, i))
	}
}

// Identity keeps the region a Euclidean ball.
type Identity struct{}

// Shape proposes the identity.
func (Identity) Shape(dst *la.Matrix, _ State) { dst.SetIdentity() }
