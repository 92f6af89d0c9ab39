// Package metric holds the shape of an ellipsoidal trust region and the rules
// that select it.
//
// A symmetric positive definite matrix M defines the norm ‖s‖_M = √(sᵀMs) and
// the ball ‖s‖_M ≤ Δ. For any factor M = RᵀR, the induced variables y = Rs
// turn that ball into the Euclidean one, a gradient g into R⁻ᵀg, and a Hessian
// H into R⁻ᵀHR⁻¹. A [Metric] keeps R and R⁻¹, so no square root is ever taken.
//
// A [Rule] proposes a symmetric matrix V diag(λ) Vᵀ, normally the model's
// Hessian. A [Selector] makes a target S of it by replacing each λᵢ with
//
//	aᵢ = max(|λᵢ|, σ, maxⱼ|λⱼ|/κ)
//
// and normalising the determinant. It then moves M along the geodesic towards
// S: with R⁻ᵀSR⁻¹ = P diag(μ) Pᵀ and ω = min(1, δ/maxᵢ|log μᵢ|),
//
//	R ← diag(μ^(ω/2)) Pᵀ R.
//
// Whatever the rule proposes, every metric therefore keeps the contract on
// which the convergence theory rests:
//
//	det M = 1,   cond M ≤ κ,   e^−δ M_old ⪯ M ⪯ e^δ M_old.
//
// It holds up to rounding, which can take cond M above a large κ by a share of
// about εκ², and by a few percent at most.
package metric
