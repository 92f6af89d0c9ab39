package la

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
)

// MarshalJSON implements [json.Marshaler]. A matrix is an array of rows, as in
// [[1,2],[3,"NaN"]]. Finite entries are numbers that decode to the same bits, and
// the others are the strings "NaN", "+Inf" and "-Inf". A matrix that has columns but
// no rows is an object, as in {"Cols":3}.
func (m Matrix) MarshalJSON() ([]byte, error) {
	if m.rows == 0 && m.cols > 0 {
		return fmt.Appendf(nil, `{"Cols":%d}`, m.cols), nil
	}
	data := []byte{'['}
	for i := range m.rows {
		if i > 0 {
			data = append(data, ',')
		}
		data = append(data, '[')
		for j, v := range m.Row(i) {
			if j > 0 {
				data = append(data, ',')
			}
			data = appendEntry(data, v)
		}
		data = append(data, ']')
	}
	return append(data, ']'), nil
}

func appendEntry(data []byte, v float64) []byte {
	switch size := math.Abs(v); {
	case !isFinite(v):
		return append(strconv.AppendFloat(append(data, '"'), v, 'g', -1, 64), '"')
	case size == 0 || size >= 1e-6 && size < 1e21: // as encoding/json chooses
		return strconv.AppendFloat(data, v, 'f', -1, 64)
	}
	return strconv.AppendFloat(data, v, 'e', -1, 64)
}

// UnmarshalJSON implements [json.Unmarshaler]. It replaces m with a new matrix, of
// whatever shape data has; {} is the 0×0 matrix. After null, or an error, m is unchanged.
func (m *Matrix) UnmarshalJSON(data []byte) error {
	if !json.Valid(data) {
		return fmt.Errorf("la: the matrix is %s, and must be valid JSON: %w", excerpt(data), json.Unmarshal(data, new(struct{})))
	}
	text := jsonText(bytes.TrimSpace(data))
	switch text[0] {
	case 'n':
		return nil
	case '{':
		return m.unmarshalRowless(text)
	}
	// The first reading only checks, so that bad input takes no memory.
	rows, cols, err := text.readRows(nil)
	if err != nil {
		return err
	}
	if err := checkDecodedShape(uint64(rows), uint64(cols)); err != nil {
		return err
	}
	*m = *NewMatrix(rows, cols)
	_, _, err = text.readRows(m)
	return err
}

func (m *Matrix) unmarshalRowless(data []byte) error {
	var shape struct{ Cols uint64 }
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if decoder.Decode(&shape) != nil {
		return fmt.Errorf("la: the matrix is %s, and must be an array of rows, or have only a whole number of Cols", excerpt(data))
	}
	if err := checkDecodedShape(0, shape.Cols); err != nil {
		return err
	}
	*m = *NewMatrix(0, int(shape.Cols))
	return nil
}

// jsonText is what is left to read of valid JSON. It does not start with a separator.
type jsonText []byte

// skip moves on by n bytes, and past any separators after them.
func (t *jsonText) skip(n int) { *t = bytes.TrimLeft((*t)[n:], ", \t\r\n") }

// take moves past c if it comes next.
func (t *jsonText) take(c byte) bool {
	if (*t)[0] != c {
		return false
	}
	t.skip(1)
	return true
}

// readRows returns the shape of an array of rows, and stores it in dst unless that is nil.
func (t jsonText) readRows(dst *Matrix) (rows, cols int, err error) {
	if !t.take('[') {
		return 0, 0, fmt.Errorf("la: the matrix is %s, and must be an array of rows", excerpt(t))
	}
	for ; !t.take(']'); rows++ {
		if !t.take('[') {
			return 0, 0, fmt.Errorf("la: row %d is %s, and must be an array", rows, excerpt(t.token()))
		}
		length := 0
		for ; !t.take(']'); length++ {
			token := t.token()
			v, ok := parseEntry(token)
			if !ok {
				return 0, 0, fmt.Errorf(`la: entry (%d, %d) is %s, and must be a number in the range of float64, "NaN", "+Inf" or "-Inf"`,
					rows, length, excerpt(token))
			}
			if dst != nil {
				dst.Set(rows, length, v)
			}
			t.skip(len(token))
		}
		if rows > 0 && length != cols {
			return 0, 0, fmt.Errorf("la: the length of row %d is %d, and must be that of row 0, %d", rows, length, cols)
		}
		cols = length
	}
	return rows, cols, nil
}

// token returns the next value inside an array, or its start if it has a separator in it.
func (t jsonText) token() []byte { return t[:bytes.IndexAny(t, ",] \t\r\n")] }

func parseEntry(token []byte) (v float64, ok bool) {
	if token[0] != '"' {
		v, err := strconv.ParseFloat(string(token), 64)
		return v, err == nil
	}
	// Some encoders escape the plus sign. No name is longer than four escapes.
	var name string
	if len(token) > len(`"\u002b\u0049\u006e\u0066"`) || json.Unmarshal(token, &name) != nil {
		return 0, false
	}
	switch name {
	case "NaN":
		return math.NaN(), true
	case "+Inf":
		return math.Inf(1), true
	case "-Inf":
		return math.Inf(-1), true
	}
	return 0, false
}

// excerpt returns the start of some input, for an error message.
func excerpt(data []byte) string {
	const most = 40
	if len(data) > most {
		return fmt.Sprintf("%#q…", data[:most])
	}
	return fmt.Sprintf("%#q", data)
}
