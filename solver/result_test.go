package solver_test

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"fmt"
	"reflect"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

func requireSurvivesEncoding(t *testing.T, res solver.Result) {
	t.Helper()
	// NaN equals nothing, but prints like itself.
	show := func(r solver.Result) string {
		type plain solver.Result
		return fmt.Sprintf("%+v", plain(r))
	}
	text, err := json.Marshal(res)
	require.NoError(t, err)
	var fromJSON, fromGob solver.Result
	require.NoError(t, json.Unmarshal(text, &fromJSON))
	require.Equal(t, show(res), show(fromJSON))

	var stream bytes.Buffer
	require.NoError(t, gob.NewEncoder(&stream).Encode(res))
	require.NoError(t, gob.NewDecoder(&stream).Decode(&fromGob))
	require.Equal(t, show(res), show(fromGob))
}

func TestAResultSurvivesJSONAndGob(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		res := v.solve(t, rosenbrock, vec{-1.2, 1}, options{})
		require.NotNil(t, res.Hessian)
		requireSurvivesEncoding(t, res)
		res.Gradient[0], res.Radius = -inf, nan
		res.Hessian.Set(0, 1, inf)
		requireSurvivesEncoding(t, res)
	})
	requireSurvivesEncoding(t, newSolver(t, vec{1, 2}, options{}).Result())
	requireSurvivesEncoding(t, solver.Result{})
}

// usedResult returns a result in which no field is zero.
func usedResult(t *testing.T) solver.Result {
	t.Helper()
	used := solver.Result{
		X: vec{1}, F: 2, Violation: 3, Infeasible: true, Constraints: vec{4}, Multipliers: vec{5}, LinearMultipliers: vec{6},
		Evals: 7, Iterations: 8, Restarts: 9, Status: solver.Noisy, Projected: true, Radius: 10, Metric: metric.New(1), Scale: vec{11},
		Gradient: vec{12}, Hessian: la.NewMatrix(1, 1), Determined: true, Residuals: vec{13}, Estimates: []solver.Estimate{solver.Estimated},
		Jacobian: la.NewMatrix(1, 1), Covariance: la.NewMatrix(1, 1), StandardErrors: vec{14},
		UnscaledCovariance: la.NewMatrix(1, 1), DegreesOfFreedom: 15,
		Active: []solver.End{solver.LowerEnd}, LinearActive: []solver.End{solver.BothEnds},
		FError: 15,
	}
	fields := reflect.ValueOf(used)
	for i := range fields.NumField() {
		require.False(t, fields.Field(i).IsZero(), "%s must be set", fields.Type().Field(i).Name)
	}
	return used
}

func TestJSONReplacesAllOfAUsedResult(t *testing.T) {
	for _, want := range []solver.Result{{}, {X: vec{1, 2}, F: inf, Evals: 3}, {Residuals: vec{1, 2}}, usedResult(t)} {
		text, err := json.Marshal(want)
		require.NoError(t, err)
		got := usedResult(t)
		lent := got
		require.NoError(t, json.Unmarshal(text, &got))
		require.Equal(t, want, got)
		require.Equal(t, usedResult(t), lent, "the old memory may be a solver's")
	}
	got := usedResult(t)
	require.NoError(t, json.Unmarshal([]byte(`{"F":1}`), &got))
	require.Equal(t, solver.Result{F: 1}, got)
}

func TestNullAndBadJSONLeaveAResultUnchanged(t *testing.T) {
	for text, fails := range map[string]bool{
		`null`: false, " null\n": false, ``: true, `[]`: true, `{"X":[9]`: true,
		`{"X":[9],"Estimates":[2],"Hessian":[[9]],"Evals":"many"}`: true,
		`{"StandardErrors":[9],"Jacobian":[[9],[9,9]]}`:            true,
	} {
		got := usedResult(t)
		err := got.UnmarshalJSON([]byte(text))
		require.Equal(t, fails, err != nil, text)
		require.Equal(t, usedResult(t), got, text)
	}
}

// This is the form that the first release wrote.
func TestJSONKeepsItsNamesAndStatusNumbers(t *testing.T) {
	const old = `{"X":[1,2],"F":0.5,"Evals":9,"Iterations":4,"Restarts":1,"Status":6,"Projected":true,"Radius":0.25,` +
		`"Metric":{},"Scale":[1,3],"Gradient":[0,-1],"Hessian":{},"Determined":true}`
	var res solver.Result
	require.NoError(t, json.Unmarshal([]byte(old), &res))
	require.Equal(t, solver.Result{
		X: vec{1, 2}, F: 0.5, Evals: 9, Iterations: 4, Restarts: 1, Status: solver.Noisy, Projected: true, Radius: 0.25,
		Scale: vec{1, 3}, Gradient: vec{0, -1}, Determined: true,
	}, res)

	text, err := json.Marshal(res)
	require.NoError(t, err)
	var was, is map[string]json.RawMessage
	require.NoError(t, json.Unmarshal([]byte(old), &was))
	require.NoError(t, json.Unmarshal(text, &is))
	for name, value := range was {
		if string(value) != "{}" {
			require.JSONEq(t, string(value), string(is[name]), name)
		}
	}

	before := res.Clone()
	require.ErrorContains(t, json.Unmarshal([]byte(`{"X":[5,5],"F":"low"}`), &res), `is "low", must be`)
	require.Equal(t, before, res)
}
