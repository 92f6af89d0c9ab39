// Package check tests a point where a descent has stopped, by measuring f around it afresh. It
// takes the last Newton steps, and then either finds a way further down or gives the verdict.
//
// It tests the second-order conditions for the Lagrangian L, on the axes of package frame. Each
// stage plans a round of probes, and judges their values when all are in. A plain minimum passes
// these stages once:
//
//   - across: a short probe off each active row, for its multiplier. A row that presses is held.
//   - noise: a probe a few roundings away, which says what is negligible and so at what level of
//     rise to measure.
//   - axes: two probes along each axis that is not held, for its slope and curvature.
//   - smooth: whether L is as flat between those probes as a parabola is.
//   - couplings: the curvature off the axes, from samples, from pairs or by Lanczos's iteration.
//     The axes are then made conjugate, and any that this leaves unresolved are measured again.
//   - step: Newton's, repeated from new slopes while anything may be left.
//
// The others run only in doubt:
//
//   - search: along a way down that the quadratic cannot size.
//   - wide: a first step in each variable, where L is rough.
//   - ladder: long steps along a direction in which L is level.
package check
