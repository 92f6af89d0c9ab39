package bench

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf16"
)

// MaxFitBytes is the size of the largest file that [ReadFit] accepts, 1 MiB.
// NIST's largest has under 10 kB.
const MaxFitBytes = 1 << 20

// ReadFits reads the file at path with [ReadFit] or, if path is a folder, all its
// .dat files in the order of their names. No dataset may appear twice.
func ReadFits(path string) ([]Fit, error) {
	files, err := fitFiles(path)
	if err != nil {
		return nil, err
	}
	var fits []Fit
	source := map[string]string{}
	for _, file := range files {
		fit, err := readFitFile(file)
		if err != nil {
			return nil, err
		}
		if first, ok := source[fit.Name]; ok {
			return nil, fmt.Errorf("%s: dataset %s is in %s too; remove one of them", file, fit.Name, first)
		}
		source[fit.Name] = file
		fits = append(fits, fit)
	}
	return fits, nil
}

func fitFiles(path string) ([]string, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.IsDir() {
		return []string{path}, nil
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	var files []string
	for _, entry := range entries {
		name := entry.Name()
		hidden := strings.HasPrefix(name, ".") // such as the ._ files that macOS leaves in archives
		if !hidden && !entry.IsDir() && strings.EqualFold(filepath.Ext(name), ".dat") {
			files = append(files, filepath.Join(path, name))
		}
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("%s: the folder has no .dat file", path)
	}
	return files, nil
}

func readFitFile(path string) (Fit, error) {
	file, err := os.Open(path)
	if err != nil {
		return Fit{}, err
	}
	defer file.Close()
	return ReadFit(file, path)
}

// ReadFit reads one of NIST's 27 nonlinear regression files. The name is for
// errors, which have the form "name:line: cause".
//
// The text may be ASCII, or UTF-8 or UTF-16 with a byte-order mark, with any
// line endings and blank lines anywhere, up to [MaxFitBytes]. The model is the
// one that NIST states for the file's "Dataset Name". The certified parameters
// must reproduce the certified sum of squares, so damaged data are refused.
func ReadFit(r io.Reader, name string) (Fit, error) {
	raw, err := io.ReadAll(io.LimitReader(r, MaxFitBytes+1))
	if err != nil {
		return Fit{}, fmt.Errorf("%s: %w", name, err)
	}
	if len(raw) > MaxFitBytes {
		return Fit{}, fmt.Errorf("%s: the file is larger than the limit of %d bytes", name, MaxFitBytes)
	}
	var p fitParser
	fit, err := p.parse(decodeText(raw))
	if err != nil {
		return Fit{}, fmt.Errorf("%s:%d: %w", name, max(p.line, 1), err)
	}
	return fit, nil
}

// decodeText returns a file's text without its byte-order mark, and with "\n"
// between lines.
func decodeText(raw []byte) string {
	var text string
	switch {
	case bytes.HasPrefix(raw, []byte{0xff, 0xfe}):
		text = decodeUTF16(raw, binary.LittleEndian)
	case bytes.HasPrefix(raw, []byte{0xfe, 0xff}):
		text = decodeUTF16(raw, binary.BigEndian)
	default:
		text = string(raw)
	}
	return strings.NewReplacer("\ufeff", "", "\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
}

func decodeUTF16(raw []byte, order binary.ByteOrder) string {
	units := make([]uint16, len(raw)/2)
	for i := range units {
		units[i] = order.Uint16(raw[2*i:])
	}
	return string(utf16.Decode(units))
}
