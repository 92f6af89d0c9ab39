// Package solver minimises a function from its values alone.
//
// It implements "MATRO: Metric-Aware Trust-Region Optimization with Fully
// Quadratic Models" by Wei Hu, Pengcheng Xie, Ya-Xiang Yuan and Li Zhang. Each
// iteration interpolates f by a quadratic m around the current point x, solves
//
//	minimise m(x + s)   subject to   sᵀMs ≤ Δ²  and the bounds,
//
// and compares the decrease of f with that of m to adjust the radius Δ. The metric
// M follows the model's Hessian, so the region is long where f is flat and short
// where it is steep. All this happens in scaled variables, xᵢ/Scale[i].
//
// [Minimize] is the whole interface for most uses, and the zero [Options] is a good
// choice; where f takes only microseconds, set Method to [Quick]. [LeastSquares] fits
// from residuals, and [Solve] also takes constraint values. A [Solver] adds repeated
// solves without allocation, evaluation outside the library through [Solver.Ask] or
// [Solver.AskBatch], and checkpoints.
//
// An error means invalid input, cancellation, or no finite value at all. Every
// other ending is a [Status].
package solver
