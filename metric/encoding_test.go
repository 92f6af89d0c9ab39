package metric_test

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"fmt"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/stretchr/testify/require"
)

func TestMetricSurvivesEncoding(t *testing.T) {
	type holder struct {
		Pointer, Nil *metric.Metric
		Value        metric.Metric
	}
	r := seeded(3)
	for _, n := range []int{0, 1, 2, 9} {
		m := metric.New(n)
		if n > 0 {
			m = metricOf(t, r.definite(n, 1e6))
		}
		var fromJSON, fromGob holder
		want := holder{Pointer: m, Value: *m}
		text, err := json.Marshal(want)
		require.NoError(t, err)
		require.NoError(t, json.Unmarshal(text, &fromJSON))
		require.Equal(t, want, fromJSON)
		var stream bytes.Buffer
		require.NoError(t, gob.NewEncoder(&stream).Encode(want))
		require.NoError(t, gob.NewDecoder(&stream).Decode(&fromGob))
		require.Equal(t, want, fromGob)
	}
}

func TestEncodedForms(t *testing.T) {
	text, err := json.Marshal([]*metric.Metric{metricOf(t, diagonal(4)), {}, nil})
	require.NoError(t, err)
	require.Equal(t, `[{"Factor":[[2]],"InverseFactor":[[0.5]]},{"Factor":[],"InverseFactor":[]},null]`, string(text))

	m := metric.New(2)
	require.NoError(t, m.UnmarshalJSON([]byte(`null`)))
	require.Equal(t, metric.New(2), m)
	require.NoError(t, m.UnmarshalJSON([]byte(`{}`)))
	require.Equal(t, metric.New(0), m.Clone())
}

func TestDecodingRefusesBadInput(t *testing.T) {
	m := metric.New(2)
	for input, message := range map[string]string{
		`[[1]]`:              "must be an object",
		`{"M":[[1]]}`:        `unknown field "M"`,
		`{} 1`:               "1 bytes after its value",
		`{"Factor":[[1,2]]}`: "Factor is 1×2, must be square",
		`{"Factor":[[1]]}`:   "InverseFactor is 0×0, must be 1×1",
		`{"Factor":[[1],[]],"InverseFactor":[[1]]}`:  "metric: Factor: la: the length of row 1 is 0",
		`{"Factor":[[1]],"InverseFactor":[[true]]}`:  "InverseFactor: la: entry (0, 0)",
		`{"Factor":[[1]],"InverseFactor":[[1,2]]}`:   "InverseFactor is 1×2",
		`{"Factor":[[1]],"InverseFactor":[[1],[2]]}`: "InverseFactor is 2×1",
	} {
		require.ErrorContains(t, m.UnmarshalJSON([]byte(input)), message)
	}
	good, err := metric.New(2).MarshalBinary()
	require.NoError(t, err)
	for size := range good {
		require.Error(t, m.UnmarshalBinary(good[:size]))
	}
	require.ErrorContains(t, m.UnmarshalBinary(append([]byte{2}, good[1:]...)), "version is 2, must be 1")
	flat, err := la.NewMatrix(1, 4).MarshalBinary()
	require.NoError(t, err)
	require.ErrorContains(t, m.UnmarshalBinary(append(good[:len(good)-len(flat)], flat...)), "InverseFactor is 1×4")
	require.Equal(t, metric.New(2), m)
}

func TestMetricPrints(t *testing.T) {
	m := metricOf(t, diagonal(2, 1.0/3))
	require.Equal(t, "[[2 0] [0 0.333]] [[2 0] [0 0.333]]", fmt.Sprintf("%.3g %.3g", m, *m))
	require.Equal(t, "[[1]] [] <nil>", fmt.Sprint(metric.New(1), new(metric.Metric), (*metric.Metric)(nil)))
}
