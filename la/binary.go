package la

import (
	"encoding/binary"
	"fmt"
	"math"
)

const (
	binaryVersion = 1
	// binaryHeader is the size of the version, and the numbers of rows and columns.
	binaryHeader = 1 + 4 + 4
)

// rowBytes returns the size of an encoded row. One without entries takes a zero
// byte, so that the length of the input backs the number of rows.
func rowBytes(cols uint64) uint64 { return max(8*cols, 1) }

// MarshalBinary implements [encoding.BinaryMarshaler], which encoding/gob uses. The
// encoding keeps every bit of the entries, and is the same on every platform: the
// byte 1, the numbers of rows and columns in 4 bytes each, and then the rows, all
// little-endian. A row without entries is a zero byte.
func (m Matrix) MarshalBinary() ([]byte, error) {
	data := make([]byte, 0, binaryHeader+uint64(m.rows)*rowBytes(uint64(m.cols)))
	data = append(data, binaryVersion)
	data = binary.LittleEndian.AppendUint32(data, uint32(m.rows))
	data = binary.LittleEndian.AppendUint32(data, uint32(m.cols))
	for i := range m.rows {
		for _, v := range m.Row(i) {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
		}
	}
	return data[:cap(data)], nil
}

// UnmarshalBinary implements [encoding.BinaryUnmarshaler]. It replaces m with a new
// matrix, of whatever shape data has. After an error m is unchanged.
func (m *Matrix) UnmarshalBinary(data []byte) error {
	if len(data) < binaryHeader {
		return fmt.Errorf("la: the length of an encoded matrix is %d, and must be at least %d", len(data), binaryHeader)
	}
	if data[0] != binaryVersion {
		return fmt.Errorf("la: the version of an encoded matrix is %d, and must be %d", data[0], binaryVersion)
	}
	rows, cols := uint64(binary.LittleEndian.Uint32(data[1:])), uint64(binary.LittleEndian.Uint32(data[5:]))
	data = data[binaryHeader:]
	if size, each := uint64(len(data)), rowBytes(cols); size%each != 0 || size/each != rows {
		return fmt.Errorf("la: the rows of a %d×%d matrix take %d bytes, and must take %d each", rows, cols, size, each)
	}
	if err := checkDecodedShape(rows, cols); err != nil {
		return err
	}
	for i := 0; cols == 0 && i < len(data); i++ {
		if data[i] != 0 {
			return fmt.Errorf("la: row %d of a matrix without columns is the byte %d, and must be 0", i, data[i])
		}
	}
	*m = *NewMatrix(int(rows), int(cols))
	for i := range m.rows {
		row := m.Row(i)
		for j := range row {
			row[j], data = math.Float64frombits(binary.LittleEndian.Uint64(data)), data[8:]
		}
	}
	return nil
}
