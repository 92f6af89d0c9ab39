// Package trs computes trust-region steps: it minimises the quadratic
//
//	m(s) = gᵀs + ½ sᵀHs
//
// over a region around s = 0. H may be indefinite.
//
// In the induced variables y = Rs of a metric M = RᵀR, the ellipsoid ‖s‖_M ≤ Δ
// is a Euclidean ball, so everything rests on [Ball]. Its exact solution has
//
//	(B + λI) y = −g,   B + λI ⪰ 0,   λ ≥ 0,   λ(Δ − ‖y‖) = 0,
//
// and costs O(n³). Where B is known by its products alone, truncated conjugate
// gradients give at least the decrease of the [CauchyPoint] in a bounded number
// of products. [Ellipsoid] does the change of variables for its caller, and [Box]
// adds bounds on s. Where M is a multiple of a positive definite H, the exact
// step lies on the [NewtonRay].
//
// General linear constraints are [Rows]. A [Projector] finds their nearest point, or
// shows that they conflict, and [Polytope] is [Box] for them.
//
// Every type owns its workspace and allocates nothing after construction.
package trs
