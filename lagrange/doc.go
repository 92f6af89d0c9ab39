// Package lagrange keeps quadratic interpolation models up to date as their
// points change one at a time.
//
// The Lagrange polynomials of points x₀, x₁, … are the quadratics with
// ℓᵢ(xⱼ) = δᵢⱼ. When x replaces xₖ, a model m becomes m + (f(x) − m(x)) ℓₖ, and
// the larger |ℓₖ(x)| was, the better the new points are spread. A set is Λ-poised
// in a ball if it lies in it and no |ℓᵢ| exceeds Λ there; the model's errors in
// value, gradient and Hessian are then O(Δ³), O(Δ²) and O(Δ).
//
// A [Set] starts from n+1 or more points and grows to its capacity, which decides
// how it works:
//
//   - A full set has room for q = (n+1)(n+2)/2 points, which determine a quadratic.
//     It keeps the coefficients of all polynomials in one q×q matrix. Below q points
//     the spare polynomials span the quadratics that vanish on the set. An update
//     costs O(q²).
//   - A compact set has room for m < q points, and takes the model whose Hessian
//     changes least in the Frobenius norm. It updates a factored inverse of that
//     problem's KKT matrix, as in Powell's NEWUOA, at a cost of O(m²).
//
// Both work in a frame: the induced variables of the metric as it was at the last
// factorization. A change of metric therefore costs no refactorization. Points go
// in and come out in the original variables, while models, polynomials and steps
// are in the induced variables of the current metric, around the set's centre.
//
// Nothing allocates after construction.
package lagrange
