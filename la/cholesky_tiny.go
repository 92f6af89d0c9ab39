package la

import "math"

// tinyFactor is the largest order at which the kernel's call and checks take longer
// than Factor's own work. Empirical.
const tinyFactor = 6

// factorTiny is Factor for orders 1 to tinyFactor, where the rows of dst are a line apart.
// The factor of a leading block is the leading block of the factor, so each order adds a
// row and a column to the one before.
func (c *Cholesky) factorTiny(dst *Matrix) {
	const pivots = line * line // where D starts, after the padded rows of Lᵀ − I
	f, u, n := (*[pivots + line]float64)(c.factor.data), dst.data, c.done
	row := func(i int) *[line]float64 { return (*[line]float64)(u[i*line : (i+1)*line]) }

	u0, r0 := row(0), math.Sqrt(f[pivots])
	u0[0] = r0
	if n == 1 {
		return
	}
	u1, r1 := row(1), math.Sqrt(f[pivots+1])
	u0[1] = r0 * f[1]
	u1[0], u1[1] = 0, r1
	if n == 2 {
		return
	}
	u2, r2 := row(2), math.Sqrt(f[pivots+2])
	u0[2], u1[2] = r0*f[2], r1*f[line+2]
	u2[0], u2[1], u2[2] = 0, 0, r2
	if n == 3 {
		return
	}
	u3, r3 := row(3), math.Sqrt(f[pivots+3])
	u0[3], u1[3], u2[3] = r0*f[3], r1*f[line+3], r2*f[2*line+3]
	u3[0], u3[1], u3[2], u3[3] = 0, 0, 0, r3
	if n == 4 {
		return
	}
	u4, r4 := row(4), math.Sqrt(f[pivots+4])
	u0[4], u1[4], u2[4], u3[4] = r0*f[4], r1*f[line+4], r2*f[2*line+4], r3*f[3*line+4]
	u4[0], u4[1], u4[2], u4[3], u4[4] = 0, 0, 0, 0, r4
	if n == 5 {
		return
	}
	u5, r5 := row(5), math.Sqrt(f[pivots+5])
	u0[5], u1[5], u2[5], u3[5], u4[5] = r0*f[5], r1*f[line+5], r2*f[2*line+5], r3*f[3*line+5], r4*f[4*line+5]
	u5[0], u5[1], u5[2], u5[3], u5[4], u5[5] = 0, 0, 0, 0, 0, r5
}
