package race

import (
	"context"
	"math"

	"github.com/matro-go/matro/solver"
)

// Matro returns this module's solver. Every run is a call of [solver.Minimize].
func Matro(opt solver.Options) Solver {
	return func(j *job) (ending string, err error) {
		opt := j.Options(opt)
		if opt.MaxEvals = j.limit; !math.IsInf(j.target, -1) {
			opt.Target = &j.target
		}
		var result solver.Result
		for range j.runs {
			if result, err = solver.Minimize(context.Background(), j.objective(), j.X0, opt); err != nil {
				break
			}
		}
		return result.Status.String(), err
	}
}
