package fuzz

import (
	"bytes"
	"encoding"
	"encoding/json"
	"fmt"
	"math"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/stretchr/testify/require"
)

// encodable is a matrix or a metric.
type encodable interface {
	json.Marshaler
	json.Unmarshaler
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}

// FuzzDecoders gives any bytes to the decoders of matrices and metrics. What they
// refuse leaves the receiver as it was. What they accept is no larger than the input
// backs, agrees with encoding/json, and survives both encodings.
func FuzzDecoders(f *testing.F) {
	edges := matrixOf(2, 3, func(i, j int) float64 {
		return []float64{math.NaN(), math.Inf(1), math.Inf(-1), -0.1, 5e-324, 1e300}[3*i+j]
	})
	for _, v := range []encodable{edges, la.NewMatrix(0, 3), la.NewMatrix(3, 0), metric.New(0), metric.New(2)} {
		text, data := encodings(f, v)
		f.Add(text)
		f.Add(data)
	}
	for _, text := range []string{`{}`, `null`, ` [ [1 , 2e0] , [-0, "\u002bInf"] ] `, `[[1],[2,3]]`, `[["]"]]`} {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, input []byte) {
		for _, fresh := range []func() encodable{
			func() encodable { return identity(1) },
			func() encodable { return metric.New(1) },
		} {
			_, untouched := encodings(t, fresh())
			for i, decode := range []func(encodable, []byte) error{encodable.UnmarshalJSON, encodable.UnmarshalBinary} {
				v := fresh()
				err := decode(v, input)
				text, data := encodings(t, v)
				if err != nil {
					require.Equal(t, untouched, data)
					continue
				}
				require.LessOrEqual(t, len(data), len(untouched)+4*len(input))
				require.True(t, i == 0 && json.Valid(input) || i == 1 && bytes.Equal(input, data))
				require.NotContains(t, fmt.Sprint(v), "PANIC")

				fromText, fromData := fresh(), fresh()
				require.NoError(t, fromText.UnmarshalJSON(text))
				require.NoError(t, fromData.UnmarshalBinary(data))
				textAgain, _ := encodings(t, fromText)
				_, dataAgain := encodings(t, fromData)
				require.Equal(t, text, textAgain)
				require.Equal(t, data, dataAgain)
			}
		}

		// A null would pass for a zero, or for a row.
		var rows [][]float64
		if json.Unmarshal(input, &rows) != nil || bytes.Contains(input, []byte("null")) {
			return
		}
		m, ragged := new(la.Matrix), false
		for _, row := range rows {
			ragged = ragged || len(row) != len(rows[0])
		}
		require.Equal(t, ragged, m.UnmarshalJSON(input) != nil)
		if !ragged {
			require.Equal(t, fmt.Sprint(rows), fmt.Sprint(m))
		}
	})
}

func encodings(t testing.TB, v encodable) (text, data []byte) {
	text, err := v.MarshalJSON()
	require.NoError(t, err)
	data, err = v.MarshalBinary()
	require.NoError(t, err)
	return text, data
}
