package solver

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/matro-go/matro/solver/internal/codec"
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
	checkpointVersion = 3
	wordSize          = codec.WordSize
	headerSize        = 4 * wordSize
	checksumSize      = 4
)

// MarshalBinary returns a checkpoint of the run. It may be called between any two
// calls and from the callback. A run that is resumed from it, by the same build on
// the same kind of processor, is identical to one that was never interrupted.
func (s *Solver) MarshalBinary() ([]byte, error) { return s.AppendBinary(nil) }

// AppendBinary appends the checkpoint of [Solver.MarshalBinary] to b, and implements
// [encoding.BinaryAppender]. It allocates nothing if b has room.
func (s *Solver) AppendBinary(b []byte) ([]byte, error) {
	if s.problem == nil {
		return b, errUnmade
	}
	defer s.watch.swap(s.watch.pause()) // a callback's checkpoint must not be cut short
	s.decide()
	state, cache := &s.codecs[0], &s.codecs[1]
	sizes := sizes{len(s.ledger.Best), s.problem.Points}
	code := func() {
		codeOptions(state, &s.opt, &sizes, &s.problem.Known.Points)
		codeLaterOptions(state, &s.opt, sizes.variables)
		s.codeRun(state, cache)
	}
	*state, *cache = *codec.Measurer(), *codec.Measurer()
	code()
	stateSize := max(state.Size(), wordSize*sizes.leastWords(&s.opt))
	end := headerSize + stateSize + cache.Size()
	b = slices.Grow(b, end+checksumSize)
	data := b[len(b):][:end]

	copy(data, checkpointMagic)
	for i, w := range [...]int{checkpointVersion, end + checksumSize, stateSize} {
		binary.LittleEndian.PutUint64(data[(1+i)*wordSize:], uint64(w))
	}
	body := data[headerSize:]
	clear(body[state.Size():stateSize])
	*state, *cache = *codec.Writer(body[:0]), *codec.Writer(body[stateSize:stateSize])
	code()
	s.codecs = [2]codec.Codec{} // they must not keep b alive
	return binary.LittleEndian.AppendUint32(b[:len(b)+end], crc32.ChecksumIEEE(data)), nil
}

// UnmarshalBinary replaces s, which may be a zero Solver, with the run in a
// checkpoint. s keeps its own callback and, if the run had a custom rule, its own
// custom rule; see [Solver.SetCallback] and [Solver.SetRule]. After an error, which
// wraps one of the ErrCheckpoint values, s is unchanged.
func (s *Solver) UnmarshalBinary(data []byte) error {
	version, state, cache, err := openEnvelope(data)
	if err != nil {
		return err
	}
	restored, err := restore(version, codec.Reader(state), codec.Reader(cache))
	if err != nil {
		return fmt.Errorf("%w: %w", ErrCheckpointDamaged, err)
	}
	restored.opt.Callback = s.opt.Callback
	if restored.opt.Rule == nil && s.opt.Rule != nil && ruleNumber(s.opt.Rule) == customRule {
		restored.SetRule(s.opt.Rule)
	}
	s.run = restored.run
	return nil
}

// openEnvelope checks a checkpoint's header and checksum, and returns its version and its
// two sections.
func openEnvelope(data []byte) (version uint64, state, cache []byte, err error) {
	if start := data[:min(len(data), wordSize)]; string(start) != checkpointMagic[:len(start)] {
		return 0, nil, nil, fmt.Errorf("%w: it starts with %q, must start with %q", ErrCheckpointDamaged, start, checkpointMagic)
	}
	if len(data) < headerSize+checksumSize {
		return 0, nil, nil, fmt.Errorf("%w: it has %d bytes, must have at least %d", ErrCheckpointTruncated, len(data), headerSize+checksumSize)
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
		return version, body[:stateSize], body[stateSize:], nil
	}
	return 0, nil, nil, err
}
