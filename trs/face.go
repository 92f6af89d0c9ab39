package trs

import "github.com/matro-go/matro/la"

// face is a face of the box in induced variables, where holding sᵢ fixed is a
// linear constraint whose normal is row i of R⁻¹. As an [Operator] it is the
// Hessian projected onto the face.
type face struct {
	normals            la.Matrix // orthonormal rows
	hessian            Operator
	dense, work        la.Matrix
	weights, v, across []float64
}

func newFace(n int) face {
	memory := la.NewArena(3*n+3, n)
	f := newNormals(n, &memory)
	f.dense, f.work = memory.Matrix(n, n), memory.Matrix(n, n)
	return f
}

// newNormals returns a face that can only project.
func newNormals(n int, memory *la.Arena) face {
	return face{normals: memory.Matrix(n, n), weights: memory.Vector(n), v: memory.Vector(n), across: memory.Vector(n)}
}

func (f *face) clear() { f.normals.Resize(0, len(f.v)) }

// isVertex reports whether no direction is left.
func (f *face) isVertex() bool { return f.normals.Rows() == len(f.v) }

// hold adds a constraint, whose normal must be independent of the others.
func (f *face) hold(normal []float64) {
	copy(f.v, normal)
	f.project(f.v)
	f.project(f.v) // once more, for the orthogonality that cancellation costs
	k := f.normals.Rows()
	f.normals.Resize(k+1, len(f.v))
	la.Scale(f.normals.Row(k), 1/la.Norm(f.v), f.v)
}

// project removes from v its part across the face, and leaves that in f.across.
func (f *face) project(v []float64) {
	k := f.normals.Rows()
	if k == 0 {
		clear(f.across)
		return
	}
	f.normals.MulVec(f.weights[:k], v)
	f.normals.MulTransVec(f.across, f.weights[:k])
	la.AddScaled(v, -1, f.across)
}

// MulVec multiplies a vector that lies in the face.
func (f *face) MulVec(dst, x []float64) {
	f.hessian.MulVec(dst, x)
	f.project(dst)
}

// restrict returns h on the face, as a matrix if h is one.
func (f *face) restrict(h Operator) Operator {
	if f.normals.Rows() == 0 {
		return h
	}
	b, ok := h.(*la.Matrix)
	if !ok {
		f.hessian = h
		return f
	}
	// PBP + c(I − P): a curvature c above B's keeps the step in the face.
	c := 0.0
	for i := range f.v {
		c = max(c, la.Norm(b.Row(i)))
	}
	f.work.Copy(b)
	for i := range f.v {
		f.work.Row(i)[i] -= 2 * c
		f.project(f.work.Row(i))
	}
	f.dense.Transpose(&f.work)
	for i := range f.v {
		f.project(f.dense.Row(i))
		f.dense.Row(i)[i] += 2 * c
	}
	return &f.dense
}
