package solver

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"slices"

	"github.com/matro-go/matro/la"
)

// The reasons for which [Solver.UnmarshalBinary] refuses its input.
var (
	ErrCheckpointDamaged   = errors.New("solver: the checkpoint is damaged")
	ErrCheckpointTruncated = errors.New("solver: the checkpoint is truncated")
	ErrCheckpointNewer     = errors.New("solver: the checkpoint is from a newer release")
)

// The envelope, which docs/checkpoints.md describes. All versions share its magic,
// its version and length words, and its checksum.
const (
	checkpointMagic   = "MATROCKP"
	checkpointVersion = 1
	headerSize        = 4 * wordSize
	checksumSize      = 4
	// cacheLayout names the solver's part of the cache, and may change in any release.
	cacheLayout = 1
)

// MarshalBinary returns a checkpoint of the run. It may be called between any two
// calls and from the callback. A run that is resumed from it, by the same build on
// the same kind of processor, is identical to one that was never interrupted.
func (s *Solver) MarshalBinary() ([]byte, error) {
	if s.run.phase == unmade {
		return nil, errUnmade
	}
	if s.run.phase == deciding {
		s.settle()
	}
	c := codec{data: append(make([]byte, 0, 4096), checkpointMagic...)}
	c.data = c.data[:headerSize]
	variables, capacity := len(s.start), 0
	if s.set != nil {
		capacity = s.set.Cap()
	}
	codeOptions(&c, &s.opt, &variables, &capacity)
	s.codeState(&c)
	if missing := headerSize + wordSize*leastStateWords(variables, capacity) - len(c.data); missing > 0 {
		c.data = append(c.data, make([]byte, missing)...)
	}
	stateSize := len(c.data) - headerSize
	c.vectors(s.cache())
	for i, w := range [...]int{checkpointVersion, len(c.data) + checksumSize, stateSize} {
		binary.LittleEndian.PutUint64(c.data[(1+i)*wordSize:], uint64(w))
	}
	return binary.LittleEndian.AppendUint32(c.data, crc32.ChecksumIEEE(c.data)), nil
}

// leastStateWords is the size that the state is padded to, so that a small input
// cannot claim a large solver.
func leastStateWords(variables, capacity int) int {
	return variables*variables + capacity*capacity/64
}

// UnmarshalBinary replaces s, which may be a zero Solver, with the run in a
// checkpoint. s keeps its own callback and, if the run had a custom rule, its own
// custom rule; see [Solver.SetCallback] and [Solver.SetRule]. After an error, which
// wraps one of the ErrCheckpoint values, s is unchanged.
func (s *Solver) UnmarshalBinary(data []byte) error {
	state, cache, err := openEnvelope(data)
	if err != nil {
		return err
	}
	c := codec{data: state, reading: true}
	restored, err := allocateFrom(&c)
	if err != nil {
		return err
	}
	center := restored.codeState(&c)
	if restored.checkState(&c); c.err != nil {
		return c.err
	}
	if restored.set != nil && !restored.restoreCache(center, cache) {
		if err := restored.refactor(center); err != nil {
			return err
		}
	}
	restored.opt.Callback = s.opt.Callback
	if restored.opt.Rule == nil && ruleNumber(s.opt.Rule) == customRule {
		restored.opt.Rule = s.opt.Rule
	}
	*s = *restored
	return nil
}

// openEnvelope checks a checkpoint's header and checksum, and returns its two sections.
func openEnvelope(data []byte) (state, cache []byte, err error) {
	if start := data[:min(len(data), wordSize)]; string(start) != checkpointMagic[:len(start)] {
		return nil, nil, fmt.Errorf("%w: it starts with %q, must start with %q", ErrCheckpointDamaged, start, checkpointMagic)
	}
	if len(data) < headerSize+checksumSize {
		return nil, nil, fmt.Errorf("%w: it has %d bytes, must have at least %d", ErrCheckpointTruncated, len(data), headerSize+checksumSize)
	}
	header := func(i int) uint64 { return binary.LittleEndian.Uint64(data[i*wordSize:]) }
	version, size, stateSize := header(1), header(2), header(3)
	end := len(data) - checksumSize
	body := data[headerSize:end]
	switch stored, sum := binary.LittleEndian.Uint32(data[end:]), crc32.ChecksumIEEE(data[:end]); {
	case size > uint64(len(data)):
		err = fmt.Errorf("%w: it has %d bytes, must have the %d that its header states", ErrCheckpointTruncated, len(data), size)
	case size < uint64(len(data)):
		err = fmt.Errorf("%w: it has %d bytes, must have the %d that its header states", ErrCheckpointDamaged, len(data), size)
	case stored != sum:
		err = fmt.Errorf("%w: its checksum is %08x, must be %08x", ErrCheckpointDamaged, stored, sum)
	case version > checkpointVersion:
		err = fmt.Errorf("%w: its version is %d, must be at most %d", ErrCheckpointNewer, version, checkpointVersion)
	case version == 0:
		err = fmt.Errorf("%w: its version is 0, must be at least 1", ErrCheckpointDamaged)
	case stateSize > uint64(len(body)):
		err = fmt.Errorf("%w: its state has %d bytes, must have at most %d", ErrCheckpointDamaged, stateSize, len(body))
	default:
		return body[:stateSize], body[stateSize:], nil
	}
	return nil, nil, err
}

// allocateFrom reads the options, and makes a solver for them.
func allocateFrom(c *codec) (*Solver, error) {
	var opt Options
	var variables, capacity int
	words := c.left()
	codeOptions(c, &opt, &variables, &capacity)
	c.require(words >= leastStateWords(variables, capacity), "the state", "as long as its sizes imply")
	c.require(opt.MaxEvals > 0 && opt.Paper == opt.Paper.withDefaults(), "the budget and the Paper constants", "set")
	if c.err != nil {
		return nil, c.err
	}
	err := opt.validate(variables)
	if err == nil {
		free := opt.freeCount(variables)
		c.require(opt.Method != Paper || capacity == opt.points(free), "the capacity", "a full set's under Paper")
		if c.require((capacity == 0) == (free == 0), "the capacity", "0 just when all variables are fixed"); c.err != nil {
			return nil, c.err
		}
		opt.Points = capacity
		var s *Solver
		if s, err = allocate(variables, opt); err == nil {
			return s, nil
		}
	}
	return nil, fmt.Errorf("%w: %w", ErrCheckpointDamaged, err)
}

// cache returns what the state determines only up to rounding.
func (s *Solver) cache() []float64 {
	if s.set == nil {
		return nil
	}
	cache := []float64{cacheLayout, s.ball.Multiplier}
	for i := range s.z {
		cache = append(cache, s.metric.InverseFactor().Row(i)...)
	}
	if s.run.modeled {
		cache = s.set.AppendCache(cache)
	}
	return cache
}

// restoreCache reports whether the cache is one that this release can use.
func (s *Solver) restoreCache(center int, data []byte) bool {
	c, layout := codec{data: data, reading: true}, 0.0
	c.numbers(&layout, &s.ball.Multiplier)
	c.matrix(s.metric.InverseFactor())
	if c.err != nil || layout != cacheLayout {
		return false
	}
	rest := make([]float64, c.left())
	c.vectors(rest)
	return !s.run.modeled || s.set.RestoreCache(center, rest) == nil
}

// refactor recomputes the cache from the state.
func (s *Solver) refactor(center int) error {
	r, lu := &s.run, la.NewLU(len(s.z))
	if err := lu.Factorize(s.metric.Factor()); err != nil {
		return fmt.Errorf("%w: the metric must be invertible: %w", ErrCheckpointDamaged, err)
	}
	lu.Inverse(s.metric.InverseFactor())
	s.ball.Multiplier = 0
	if !r.modeled {
		return nil
	}
	// Building reorders the points, so the one under repair has to be found again.
	wanted := []float64{math.NaN()}
	if r.repair.index < s.set.Len() {
		wanted = slices.Clone(s.set.Point(r.repair.index))
	}
	r.modeled = s.set.Build(center, r.radius, s.hessian) == nil
	r.repair.index = 0
	for r.repair.index < s.set.Len() && !slices.Equal(wanted, s.set.Point(r.repair.index)) {
		r.repair.index++
	}
	if (r.phase == stepping || r.phase == auditing) && !r.modeled || r.phase == repairing && !s.canRepair() {
		r.phase = resuming
	}
	return nil
}
