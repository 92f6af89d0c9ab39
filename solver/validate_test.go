package solver_test

import (
	"context"
	"runtime"
	"testing"

	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

func TestBadInputNamesFieldValueAndRule(t *testing.T) {
	type paperOptions = solver.PaperOptions
	for want, opt := range map[string]options{
		"the length of Lower is 1, must be 2":            {Lower: vec{0}},
		"the length of Upper is 0, must be 2":            {Upper: vec{}},
		"Lower[1] is NaN, must be a number":              {Lower: vec{0, nan}},
		"Lower[0] is +Inf, must be a number below":       {Lower: vec{inf, 0}},
		"Upper[0] is -Inf, must be a number above":       {Upper: vec{-inf, 0}},
		"Lower[1] is 3, must be at most Upper[1], 2":     {Lower: vec{0, 3}, Upper: vec{1, 2}},
		"Upper[1] is 2, must be infinite under":          {Upper: vec{inf, 2}, Method: solver.Paper},
		"Radius is -1, must be":                          {Radius: -1},
		"Radius is NaN, must be":                         {Radius: nan},
		"FinalRadius is 2, must be between 0 and":        {Radius: 1, FinalRadius: 2},
		"MaxEvals is -1, must be at least 0":             {MaxEvals: -1},
		"Restarts is -1, must be at least 0":             {Restarts: -1},
		"Method is 7, must be Practical, Paper or Quick": {Method: 7},
		"Target is NaN, must be a number":                {Target: &nan},
		"Scale[1] is 0, must be positive":                {Scale: vec{1, 0}},
		"the length of Scale is 1, must be 2":            {Scale: vec{1}},
		"Points is 3, must be 0 or between 4 and 6":      {Points: 3},
		"Points is 5, must be 0 or 6 under":              {Points: 5, Method: solver.Paper},
		"Known[0].X[1] is +Inf, must be finite":          {Known: []solver.Evaluation{{X: vec{0, inf}}}},
		"the length of Known[0].X is 0, must be 2":       {Known: []solver.Evaluation{{}}},
		"Scale is nil, must be set with Metric":          {Metric: metric.New(2)},
		"the dimension of Metric is 3, must be 2":        {Metric: metric.New(3)},
		"the dimension of Metric is 0, must be 2":        {Metric: &metric.Metric{}},
		"Paper.GrowRatio is 0.5, must be at least":       {Paper: paperOptions{AcceptRatio: 0.6}},
		"Paper.Shrink is 1, must be":                     {Paper: paperOptions{Shrink: 1}},
		"Paper.Poisedness is 1, must be":                 {Paper: paperOptions{Poisedness: 1}},
		"Paper.Condition is 0.5, must be":                {Paper: paperOptions{Condition: 0.5}},
	} {
		_, err := solver.New(vec{1, 2}, opt)
		require.ErrorContains(t, err, want)
	}
	_, err := solver.New(vec{1, nan}, options{})
	require.ErrorContains(t, err, "x0[1] is NaN, must be finite")
	_, err = solver.New(nil, options{})
	require.ErrorContains(t, err, "the length of x0 is 0")
	_, err = solver.Minimize(context.Background(), nil, vec{1}, options{})
	require.ErrorContains(t, err, "f is nil")
}

// allocated returns the bytes that do allocates.
func allocated(do func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	do()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestSizeLimitsAreRefusedBeforeMemoryIsTaken(t *testing.T) {
	x0 := make(vec, solver.MaxVariables+1)
	require.Less(t, allocated(func() {
		_, err := solver.New(x0, options{})
		require.ErrorContains(t, err, "the length of x0 is 2001, must be between 1 and 2000")
		_, err = solver.New(x0[:151], options{Method: solver.Paper})
		require.ErrorContains(t, err, "set Method to Practical")
		_, err = solver.New(x0[:151], options{Points: 152 * 153 / 2})
		require.ErrorContains(t, err, "leave Points 0")
	}), uint64(1<<16))
}
