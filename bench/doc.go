// Package bench measures derivative-free solvers, this module's or any other,
// by the number of evaluations they need.
//
// # Problems
//
// [MoreWild] gives the 53 smooth least-squares instances of Moré and Wild,
// "Benchmarking Derivative-Free Optimization Algorithms" (2009). [Anisotropy]
// and [Planar] give the problems of the second and third experiments in Hu,
// Xie, Yuan and Zhang, "MATRO: Metric-Aware Trust-Region Optimization with
// Fully Quadratic Models". [ReadFits] reads the certified nonlinear fits of
// NIST's Statistical Reference Datasets, and [Large] gives problems of 20 to
// 300 variables.
//
// # The convergence test
//
// [Record] runs a [Solver] and keeps its [History]. The run solves its problem
// at tolerance τ with the first evaluation for which
//
//	f(x) ≤ f* + τ (f(x₀) − f*),
//
// if that comes within the budget of 500(n+1) evaluations. Write t(p,s) for
// the number of that evaluation when solver s runs on problem p, and ∞ if
// there is none.
//
// # Profiles
//
// Over a set P of problems, the [DataProfile] of s is the share it solves
// within α simplex gradients, of n+1 evaluations each:
//
//	d(α) = |{p : t(p,s) ≤ α (n(p)+1)}| / |P|.
//
// The [PerformanceProfiles] of Dolan and Moré (2002) give the share it solves
// within α times the evaluations of the best solver on each problem:
//
//	ρ(α) = |{p : t(p,s) ≤ α min t(p,·) < ∞}| / |P|.
package bench
