package metric

import (
	"fmt"

	"github.com/matro-go/matro/la"
)

// Format implements [fmt.Formatter]. A metric prints as its matrix M does under
// [la.Matrix.Format].
func (m Metric) Format(f fmt.State, verb rune) {
	a := la.NewMatrix(m.Dim(), m.Dim())
	if m.Dim() > 0 {
		m.Matrix(a)
	}
	a.Format(f, verb)
}
