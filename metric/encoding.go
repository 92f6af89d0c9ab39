package metric

import (
	"bytes"
	"encoding/json"
	"fmt"

	"github.com/matro-go/matro/la"
)

const binaryVersion = 1

// factors returns R and R⁻¹, which are empty for the zero Metric.
func (m *Metric) factors() (factor, inverse *la.Matrix) {
	if m.factor == nil {
		m = New(0)
	}
	return m.factor, m.inverse
}

// MarshalJSON implements [json.Marshaler]. A metric is an object with the fields
// Factor and InverseFactor, each as [la.Matrix.MarshalJSON] writes it.
func (m Metric) MarshalJSON() ([]byte, error) {
	factor, inverse := m.factors()
	return json.Marshal(struct{ Factor, InverseFactor *la.Matrix }{factor, inverse})
}

// UnmarshalJSON implements [json.Unmarshaler]. It replaces m with a new metric, of
// whatever dimension data has; {} is the metric in no variables. The factors must be
// square and of one order, and their entries are taken as they are. After null, or an
// error, m is unchanged.
func (m *Metric) UnmarshalJSON(data []byte) error {
	var fields *struct{ Factor, InverseFactor json.RawMessage }
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&fields); err != nil {
		return fmt.Errorf("metric: the JSON must be an object with only Factor and InverseFactor: %w", err)
	}
	if rest := bytes.TrimLeft(data[decoder.InputOffset():], " \t\r\n"); len(rest) > 0 {
		return fmt.Errorf("metric: the JSON has %d bytes after its value, must have none", len(rest))
	}
	if fields == nil {
		return nil
	}
	return m.decode(fields.Factor, fields.InverseFactor, func(a *la.Matrix, data []byte) error {
		if data == nil {
			return nil
		}
		return a.UnmarshalJSON(data)
	})
}

// MarshalBinary implements [encoding.BinaryMarshaler], which encoding/gob uses. The
// encoding is the byte 1, and then R and R⁻¹ as [la.Matrix.MarshalBinary] writes them.
func (m Metric) MarshalBinary() ([]byte, error) {
	factor, inverse := m.factors()
	first, err := factor.MarshalBinary()
	if err != nil {
		return nil, err
	}
	second, err := inverse.MarshalBinary()
	if err != nil {
		return nil, err
	}
	return bytes.Join([][]byte{{binaryVersion}, first, second}, nil), nil
}

// UnmarshalBinary implements [encoding.BinaryUnmarshaler], with the rules of
// [Metric.UnmarshalJSON].
func (m *Metric) UnmarshalBinary(data []byte) error {
	if len(data)%2 != 1 {
		return fmt.Errorf("metric: the encoding's length is %d, must be a byte and two equal halves", len(data))
	}
	if data[0] != binaryVersion {
		return fmt.Errorf("metric: the encoding's version is %d, must be %d", data[0], binaryVersion)
	}
	middle := 1 + len(data)/2
	return m.decode(data[1:middle], data[middle:], (*la.Matrix).UnmarshalBinary)
}

// decode sets m from its encoded factors, if both are good.
func (m *Metric) decode(factorData, inverseData []byte, unmarshal func(*la.Matrix, []byte) error) error {
	factor, inverse := la.NewMatrix(0, 0), la.NewMatrix(0, 0)
	if err := unmarshal(factor, factorData); err != nil {
		return fmt.Errorf("metric: Factor: %w", err)
	}
	n := factor.Rows()
	if factor.Cols() != n {
		return fmt.Errorf("metric: Factor is %d×%d, must be square", n, factor.Cols())
	}
	if err := unmarshal(inverse, inverseData); err != nil {
		return fmt.Errorf("metric: InverseFactor: %w", err)
	}
	if inverse.Rows() != n || inverse.Cols() != n {
		return fmt.Errorf("metric: InverseFactor is %d×%d, must be %d×%[3]d as Factor is", inverse.Rows(), inverse.Cols(), n)
	}
	m.factor, m.inverse = factor, inverse
	return nil
}
