package testset

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

const qubits = 4

// register has the real amplitudes of a quantum state. Bit q of an index is qubit q.
type register [1 << qubits]float64

// circuit is a variational eigensolver for the transverse-field Ising chain. A draw
// has 16 shots for the couplings, and 16 for the field.
func circuit() Random {
	const shots = 16
	p := simulation("circuit", vector{0.3, -0.2, 0.5, 0.1, 0.4, 0.2, -0.3, 0.6}, 0.5, -4.734230848279)
	p.F = func(angles vector) (energy float64) {
		inZ, inX := prepare(angles)
		for outcome := range inZ {
			energy += square(inZ[outcome])*couplingEnergy(outcome) + square(inX[outcome])*fieldEnergy(outcome)
		}
		return energy
	}
	p.Draw = func(angles vector, rng *rand.Rand) (energy float64) {
		inZ, inX := prepare(angles)
		for range shots {
			energy += couplingEnergy(inZ.measure(rng)) + fieldEnergy(inX.measure(rng))
		}
		return energy / shots
	}
	return p
}

// couplingEnergy counts −1 for each pair of like neighbours, and +1 for each unlike one.
func couplingEnergy(outcome int) float64 {
	const pairs = qubits - 1
	unlike := bits.OnesCount(uint(outcome^outcome>>1) % (1 << pairs))
	return float64(2*unlike - pairs)
}

// fieldEnergy counts −1 for each spin along the field, and +1 for each against it.
func fieldEnergy(outcome int) float64 { return float64(2*bits.OnesCount(uint(outcome)) - qubits) }

// prepare rotates each qubit, entangles neighbours, and rotates each again. It returns the state in two bases.
func prepare(angles vector) (inZ, inX register) {
	inZ[0] = 1
	for q, angle := range angles[:qubits] {
		inZ.rotate(q, angle)
	}
	for q := range qubits - 1 {
		inZ.controlledNot(q, q+1)
	}
	for q, angle := range angles[qubits:] {
		inZ.rotate(q, angle)
	}
	inX = inZ
	for q := range qubits {
		inX.rotate(q, -math.Pi/2)
	}
	return inZ, inX
}

// rotate turns a qubit about the y axis.
func (r *register) rotate(qubit int, angle float64) {
	sin, cos := math.Sincos(angle / 2)
	for off := range r {
		on := off | 1<<qubit
		if on != off {
			r[off], r[on] = cos*r[off]-sin*r[on], sin*r[off]+cos*r[on]
		}
	}
}

func (r *register) controlledNot(control, target int) {
	before := *r
	for i := range r {
		if i&(1<<control) != 0 {
			r[i] = before[i^1<<target]
		}
	}
}

func (r *register) measure(rng *rand.Rand) (outcome int) {
	left := rng.Float64()
	for outcome = range r {
		left -= square(r[outcome])
		if left <= 0 {
			break
		}
	}
	return outcome
}
