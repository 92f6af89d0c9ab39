package solver

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
)

// MarshalJSON writes r's fields under their own names, with Status as its number. A number
// that JSON lacks is the string "NaN", "+Inf" or "-Inf".
func (r Result) MarshalJSON() ([]byte, error) { return json.Marshal(r.asJSON()) }

// UnmarshalJSON reads what [Result.MarshalJSON] writes. It replaces all of r, so a field
// that data lacks becomes zero. After null, or an error, r is unchanged.
func (r *Result) UnmarshalJSON(data []byte) error {
	if string(bytes.TrimSpace(data)) == "null" {
		return nil
	}
	var read Result
	if err := json.Unmarshal(data, read.asJSON()); err != nil {
		return err
	}
	// An earlier release wrote {} for each of these.
	if read.Metric != nil && read.Metric.Dim() == 0 {
		read.Metric = nil
	}
	if read.Hessian != nil && read.Hessian.Rows() == 0 {
		read.Hessian = nil
	}
	*r = read
	return nil
}

// resultJSON is a Result, with the fields that may not be finite replaced by views of them.
type resultJSON struct {
	X      *numbers
	F      *number
	FError *number `json:",omitzero"`
	*plainResult
	Radius                    *number
	Scale, Gradient           *numbers
	Residuals, StandardErrors *numbers `json:",omitzero"`

	Violation                                   *number
	Constraints, Multipliers, LinearMultipliers *numbers
}

// plainResult is Result without its methods.
type plainResult Result

func (r *Result) asJSON() *resultJSON {
	return &resultJSON{
		plainResult: (*plainResult)(r), X: (*numbers)(&r.X), F: (*number)(&r.F), Radius: (*number)(&r.Radius),
		FError: (*number)(&r.FError), Scale: (*numbers)(&r.Scale), Gradient: (*numbers)(&r.Gradient),
		Residuals: (*numbers)(&r.Residuals), StandardErrors: (*numbers)(&r.StandardErrors), Violation: (*number)(&r.Violation),
		Constraints: (*numbers)(&r.Constraints), Multipliers: (*numbers)(&r.Multipliers), LinearMultipliers: (*numbers)(&r.LinearMultipliers),
	}
}

// number is any float64 in JSON.
type number float64

func (v number) IsZero() bool { return v == 0 }

func (v number) MarshalJSON() ([]byte, error) {
	if f := float64(v); math.IsNaN(f) || math.IsInf(f, 0) {
		return strconv.AppendQuote(nil, strconv.FormatFloat(f, 'g', -1, 64)), nil
	}
	return json.Marshal(float64(v))
}

func (v *number) UnmarshalJSON(data []byte) error {
	switch string(data) {
	case `"NaN"`:
		*v = number(math.NaN())
	case `"+Inf"`:
		*v = number(math.Inf(1))
	case `"-Inf"`:
		*v = number(math.Inf(-1))
	default:
		if json.Unmarshal(data, (*float64)(v)) != nil {
			return fmt.Errorf(`solver: a number of the result is %.40s, must be a float64, "NaN", "+Inf" or "-Inf"`, data)
		}
	}
	return nil
}

// numbers is a slice of them.
type numbers []float64

func (v numbers) IsZero() bool { return v == nil }

func (v numbers) MarshalJSON() ([]byte, error) {
	if v == nil {
		return []byte("null"), nil
	}
	return json.Marshal(convert[number](v))
}

func (v *numbers) UnmarshalJSON(data []byte) error {
	var read []number
	err := json.Unmarshal(data, &read)
	*v = convert[float64](read)
	return err
}

func convert[To, From ~float64](from []From) []To {
	to := make([]To, len(from))
	for i, v := range from {
		to[i] = To(v)
	}
	return to
}
