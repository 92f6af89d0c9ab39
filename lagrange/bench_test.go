package lagrange_test

import (
	"fmt"
	"testing"

	"github.com/matro-go/matro/lagrange"
)

// benchmarkSets times the operation that prepare returns, on sets at their capacity.
func benchmarkSets(b *testing.B, shapes [][2]int, prepare func(r *rig) func()) {
	for _, shape := range shapes {
		b.Run(fmt.Sprintf("n=%d/points=%d", shape[0], shape[1]), func(b *testing.B) {
			r := newRig(b, shape[0], shape[1])
			r.fill(r.Cap(), 1)
			operation := prepare(r)
			b.ReportAllocs()
			for b.Loop() {
				operation()
			}
		})
	}
}

var benchmarkShapes = [][2]int{{2, 6}, {5, 21}, {10, 66}, {20, 231}, {20, 81}, {100, 401}}

func BenchmarkReplace(b *testing.B) {
	benchmarkSets(b, benchmarkShapes, func(r *rig) func() {
		x, next := r.near(1), r.points()[1]
		f, nextF := r.f(x), r.f(next)
		return func() {
			r.Try(x)
			r.Replace(1, f)
			x, next, f, nextF = next, x, nextF, f
		}
	})
}

func BenchmarkRebuild(b *testing.B) {
	benchmarkSets(b, benchmarkShapes, func(r *rig) func() {
		return func() {
			if err := r.Rebuild(1); err != nil {
				r.t.Fatal(err)
			}
		}
	})
}

func BenchmarkPoisedness(b *testing.B) {
	benchmarkSets(b, benchmarkShapes[:3], func(r *rig) func() {
		repairer := lagrange.NewRepairer(r.Set)
		return func() { repairer.Poisedness(1) }
	})
}
