// Package stochastic minimises the mean of a function that gives a new random draw at each call.
//
// The descent keeps a centre z and n conjugate axes sⱼ, along which f rises about equally. A round
// draws f at z, at z ± sⱼ and, on some axes, at z ± 3sⱼ. Along an axis, with f(z + t sⱼ) =
// f(z) + g t + h t² + c t³ + q t⁴, the odd parts give the slope g and c, and the even parts the rise h
// and q. The axes are as long as the misfit of a quadratic, c and q, stays within the noise. The centre
// takes a damped Newton step, and the draws at each point grow in number while the slope is lost in
// the noise. The answer is a weighted average of the centres, as in Polyak–Ruppert averaging, and is
// measured afresh.
//
// All the points of a round are known at its start, so the run does not depend on how they are batched.
package stochastic
