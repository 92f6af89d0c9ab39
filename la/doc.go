// Package la is dense linear algebra for small matrices: products,
// factorizations and the trust-region subproblem.
//
// A factorization is a type that owns its workspace. Make it once for an order
// from 0 to 8192 and call it many times: no call allocates, and no result depends
// on an earlier call. One value must not be used by two goroutines at once. A
// shape mistake panics; a numerical failure is one of the package's errors.
// Entries may have any scale from 1e-150 to 1e150. A symmetric matrix is read
// from its upper triangle alone.
//
// # Shared memory
//
// A destination may share memory with an operand, as in a.Mul(a, b), m.MulVec(x, x)
// or a.Transpose(a), and the result is that of the operands as they were at the
// call. Nothing is allocated, though a product in place is slower and may round
// differently. Two cases panic, at every size and on every CPU: a matrix product
// whose destination is both of its factors, and [Matrix.AddOuterMulTransVec] with a
// row of the matrix for x.
//
// # Factorizations
//
//	Cholesky  A = UᵀU    held as LDLᵀ, without square roots
//	LU        PA = LU    partial pivoting
//	QR        AP = QR    Householder reflections, column pivoting; any shape and rank
//	Eigen     A = VᵀΛV   Householder reduction, then QR with Wilkinson's shift
//	Jacobi    A = VᵀΛV   cyclic rotations, with a warm start
//
// Eigenvalues ascend, and eigenvector i is row i of V. [Eigen] is the faster
// solver; [Jacobi] is for the small eigenvalues of graded matrices.
//
// # The trust-region subproblem
//
// A point y minimises gᵀy + ½yᵀBy over ‖y‖ ≤ Δ exactly when, for some λ ≥ 0,
//
//	(B + λI)y = −g,   B + λI is positive semidefinite,   λ(Δ − ‖y‖) = 0.
//
// [MoreSorensen] follows Moré and Sorensen, "Computing a Trust Region Step". With
// x(λ) = (B + λI)⁻¹g, the function 1/‖x(λ)‖ is concave and nearly linear, so
// Newton's method on 1/‖x(λ)‖ = 1/Δ takes few Cholesky factorizations. It starts
// from the caller's guess, and stays within bounds on λ that every factorization
// tightens, even one that fails. In the hard case g has no component along the
// eigenvector z of the least eigenvalue, x(λ) never reaches the boundary, and the
// step is −x(λ) plus a multiple of z.
//
// Three other routes lead to the same solution:
//
//   - For a small order on a CPU with vector kernels, eight values of λ are solved
//     for at once, one in each lane. Two of them enclose the root, and the step is
//     where the chord between their solutions meets the boundary. This needs no guess.
//   - For order 2, the eigenvectors have a closed form.
//   - At extreme scales, or where rounding stalls the iteration, the equation is
//     solved in the basis of eigenvectors.
package la
