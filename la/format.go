package la

import "fmt"

// Format implements [fmt.Formatter]. A matrix prints as the slice of its rows
// does, so %v gives [[1 2] [3 4]], and %8.3g applies to each entry. The verb %s is %v.
func (m Matrix) Format(f fmt.State, verb rune) {
	if verb == 's' {
		verb = 'v'
	}
	rows := make([][]float64, m.rows)
	for i := range rows {
		rows[i] = m.Row(i)
	}
	fmt.Fprintf(f, fmt.FormatString(f, verb), rows)
}
