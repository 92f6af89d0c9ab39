// Package global searches a box for the lowest of many minima, by short descents of package
// solver. It returns the lowest that it found, and cannot prove that there is none lower.
//
// The box is mapped onto the unit cube: by x = l·(u/l)ᵗ for a variable with 0 < 1000·l ≤ u
// that no linear constraint involves, and linearly otherwise. A descent is abandoned once it
// nears a known minimum, or levels off too high to beat the best. The next start comes from
// whichever of three moves has spent least. At the end, full runs in the user's variables check
// the lowest.
//
// Without a budget, a search that last found a lower minimum at evaluation k starts no descent
// after max(500(n+1), 3k) evaluations, and makes at most 5000(n+1) in all, for n free variables.
package global
