package la

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestMatrixSurvivesEncoding(t *testing.T) {
	type holder struct {
		Pointer, Nil *Matrix
		Value        Matrix
	}
	rng := newRand()
	edges := []float64{math.NaN(), math.Inf(1), math.Inf(-1), math.Copysign(0, -1), 0, 5e-324, math.MaxFloat64, 1e21, 1e-6, 0.1}
	eachLayout(func(rows, cols, spare int) {
		m := counting(rows, cols, spare)
		for i := range rows {
			for j := range cols {
				v := math.Float64frombits(rng.Uint64())
				if v != v || rng.IntN(2) == 0 {
					v = edges[rng.IntN(len(edges))]
				}
				m.Set(i, j, v)
			}
		}
		want := NewMatrix(rows, cols)
		want.Copy(m)

		var fromJSON, fromGob holder
		text, err := json.MarshalIndent(holder{Pointer: m, Value: *m}, "", "\t")
		require.NoError(t, err)
		require.NoError(t, json.Unmarshal(text, &fromJSON))
		var stream bytes.Buffer
		require.NoError(t, gob.NewEncoder(&stream).Encode(holder{Pointer: m, Value: *m}))
		require.NoError(t, gob.NewDecoder(&stream).Decode(&fromGob))
		for _, h := range []holder{fromJSON, fromGob} {
			require.Nil(t, h.Nil)
			for _, got := range []*Matrix{h.Pointer, &h.Value} {
				require.Equal(t, [3]int{rows, cols, len(want.data)}, [3]int{got.rows, got.cols, len(got.data)})
				for i, v := range want.data {
					if math.Float64bits(v) != math.Float64bits(got.data[i]) {
						require.FailNow(t, "an entry changed", "%v became %v", v, got.data[i])
					}
				}
			}
		}
	})
}

func TestEncodedForms(t *testing.T) {
	text, err := json.Marshal([]*Matrix{
		fromRows([]float64{1.5, math.NaN()}, []float64{math.Inf(1), math.Inf(-1)}), fromRows([]float64{1e300}),
		{}, NewMatrix(2, 0), NewMatrix(0, 3), nil,
	})
	require.NoError(t, err)
	require.Equal(t, `[[[1.5,"NaN"],["+Inf","-Inf"]],[[1e+300]],[],[[],[]],{"Cols":3},null]`, string(text))
	data, err := fromRows([]float64{2}).MarshalBinary()
	require.NoError(t, err)
	require.Equal(t, "\x01\x01\x00\x00\x00\x01\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x40", string(data))

	for text, want := range map[string]string{`{}`: "[]", ` { } `: "[]", `null`: "[[1]]", `[["\u002bInf", 1E2]]`: "[[+Inf 100]]"} {
		m := identity(1)
		require.NoError(t, m.UnmarshalJSON([]byte(text)))
		require.Equal(t, want, fmt.Sprint(m))
	}
}

func TestDecodingRefusesBadInput(t *testing.T) {
	refuses := func(decode func(*Matrix, []byte) error, input, message string) {
		m, data := identity(2), []byte(input)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		err := decode(m, data)
		runtime.ReadMemStats(&after)
		require.ErrorContains(t, err, message)
		require.Less(t, len(err.Error()), 200)
		require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(1<<16), message)
		require.Equal(t, identity(2), m)
	}
	wideThenEmpty := "[[" + strings.Repeat("1,", 20000) + "1]" + strings.Repeat(",[]", 20000) + "]"
	for input, message := range map[string]string{
		``:                    "must be valid JSON",
		`[[1]`:                "must be valid JSON",
		`7`:                   "the matrix is `7`, and must be an array of rows",
		`[1]`:                 "row 0 is `1`, and must be an array",
		`[[1],null]`:          "row 1 is `null`",
		`[[1,2],[3]]`:         "the length of row 1 is 1, and must be that of row 0, 2",
		`[[],[3]]`:            "the length of row 1 is 1",
		`[[1,null]]`:          "entry (0, 1) is `null`",
		`[[1e999]]`:           "entry (0, 0) is `1e999`, and must be a number in the range",
		`[["Inf"]]`:           "entry (0, 0) is `\"Inf\"`",
		`[["1"]]`:             "entry (0, 0)",
		`[["a]b"]]`:           "entry (0, 0)",
		`[[[1]]]`:             "entry (0, 0)",
		`{"Rows":3}`:          "only a whole number of Cols",
		`{"Cols":-1}`:         "only a whole number of Cols",
		`{"Cols":4000000000}`: "the shape is 0×4000000000",
		wideThenEmpty:         "the length of row 1 is 0",
	} {
		refuses((*Matrix).UnmarshalJSON, input, message)
	}
	const none, one, most = "\x00\x00\x00\x00", "\x01\x00\x00\x00", "\xff\xff\xff\xff"
	for input, message := range map[string]string{
		"\x01" + one:                            "the length of an encoded matrix is 5",
		"\x02" + none + none:                    "the version of an encoded matrix is 2",
		"\x01" + one + one + none:               "the rows of a 1×1 matrix take 4 bytes, and must take 8 each",
		"\x01" + one + one + none + none + none: "take 12 bytes",
		"\x01" + most + most:                    "take 0 bytes",
		"\x01\x00\x00\x00\x01" + none:           "the rows of a 16777216×0 matrix take 0 bytes",
		"\x01" + none + most:                    "the shape is 0×4294967295",
		"\x01" + one + none + "\x07":            "is the byte 7, and must be 0",
	} {
		refuses((*Matrix).UnmarshalBinary, input, message)
	}
}

func TestMatrixPrints(t *testing.T) {
	m := fromRows([]float64{1, math.Pi}, []float64{-0.5, math.Inf(1)})
	for format, want := range map[string]string{
		"%v":    "[[1 3.141592653589793] [-0.5 +Inf]]",
		"%s":    "[[1 3.141592653589793] [-0.5 +Inf]]",
		"%.3g":  "[[1 3.14] [-0.5 +Inf]]",
		"%5.1f": "[[  1.0   3.1] [ -0.5  +Inf]]",
	} {
		require.Equal(t, want, fmt.Sprintf(format, m))
		require.Equal(t, want, fmt.Sprintf(format, *m))
		require.Equal(t, "<nil>", fmt.Sprintf(format, (*Matrix)(nil)))
	}
	require.Equal(t, "{A:[[1]] B:<nil> C:[]}", fmt.Sprintf("%+v", struct{ A, B, C *Matrix }{identity(1), nil, new(Matrix)}))
}
