package bench

import (
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func sampleFit(t *testing.T) string {
	raw, err := os.ReadFile("testdata/powerlaw.dat")
	require.NoError(t, err)
	return decodeText(raw) // a checkout may have changed the line endings
}

func inUTF16(text string, order binary.AppendByteOrder) string {
	var raw []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		raw = order.AppendUint16(raw, unit)
	}
	return string(raw)
}

func TestReadFitTakesTextAsEditorsSaveIt(t *testing.T) {
	text := sampleFit(t)
	fromName := text[strings.Index(text, nameLabel):]
	for form, variant := range map[string]string{
		"plain":            text,
		"CRLF":             strings.ReplaceAll(text, "\n", "\r\n"),
		"CR":               strings.ReplaceAll(text, "\n", "\r"),
		"byte-order mark":  "\ufeff" + fromName,
		"UTF-16LE":         inUTF16("\ufeff"+fromName, binary.LittleEndian),
		"UTF-16BE":         inUTF16("\ufeff"+fromName, binary.BigEndian),
		"Latin-1 prose":    "Mor\xe9\n" + text,
		"trailing blanks":  text + "\n  \n\t\n",
		"DOS end of file":  text + "\x1a",
		"no final newline": strings.TrimSpace(text),
		"double spacing":   strings.ReplaceAll(text, "\n", "\n\n"),
		"tabs":             strings.ReplaceAll(text, " ", "\t"),
		"no-break spaces":  strings.ReplaceAll(text, " ", "\u00a0"),
		"at the limit":     text + strings.Repeat(" ", MaxFitBytes-len(text)),
	} {
		fit, err := ReadFit(strings.NewReader(variant), form)
		require.NoError(t, err)
		assert.Equal(t, []float64{3, 2}, fit.Certified, form)
		problems := fit.Problems()
		assert.Equal(t, []float64{1, 5}, problems[0].X0, form)
		assert.Equal(t, []float64{2.5, 1.5}, problems[1].X0, form)
		assert.Equal(t, "DanWood-2", problems[1].Name, form)
		assert.Equal(t, 1.5, problems[0].Best, form)
		assert.Equal(t, 1.5+2*(1+16+81), problems[0].F([]float64{2, 2}), form)
	}
}

func TestReadFitNamesTheFileAndLine(t *testing.T) {
	text := sampleFit(t)
	for _, c := range []struct{ old, new, want string }{
		{text, "", `f.dat:1: the file ends without the heading "Data: y x"`},
		{text, inUTF16(text, binary.LittleEndian), "f.dat:1: the line has a NUL byte"},
		{text, text + strings.Repeat(" ", MaxFitBytes), "f.dat: the file is larger than the limit of 1048576 bytes"},
		{"Name:  DanWood", "Name: Norris", `f.dat:4: dataset "Norris" is not one of`},
		{"Name:  DanWood", "Name:", `f.dat:4: dataset "" is not one of`},
		{"Name:  DanWood", "Name: Rat42", "f.dat:16: Rat42 has 3 parameters, but the header gives 2"},
		{"Dataset Name", "Title", `f.dat:16: the header ends without a "Dataset Name:" line`},
		{"Model:", "Dataset Name: DanWood", `f.dat:7: "Dataset Name" was already given on line 4`},
		{"b2 =", "b3 =", `f.dat:11: found parameter "b3" where b2 should be`},
		{"  2.491490E-01", "", `f.dat:10: "1 2.5 3.0000000000E+00" should be 4 numbers`},
		{"1.5000000000E+00", "n/a", `f.dat:13: "n/a" is not a finite number`},
		{"Residual Sum", "Sum", `f.dat:16: the header ends without a "Residual Sum of Squares:" line`},
		{"12.5E0", "12,5", `f.dat:19: "12,5" is not a finite number`},
		{"12.5E0", "NaN", `f.dat:19: "NaN" is not a finite number`},
		{"12.5E0", "1E999", `f.dat:19: "1E999" is not a finite number`},
		{"12.5E0", "12.5 7", `f.dat:19: "12.5 7 2E0" should be 2 numbers`},
		{"      26.5E0     3E0\n", "", "f.dat:21: the data end after 5 observations, but line 14 states 6"},
		{"12.5E0", "12.6E0", "f.dat:13: the certified sum of squares is 1.5000000000e+00, but the data and certified parameters give 1.61"},
		{"12.5E0", "1E300", "f.dat:13: the certified sum of squares is 1.5000000000e+00, but the data and certified parameters give +Inf"},
	} {
		_, err := ReadFit(strings.NewReader(strings.Replace(text, c.old, c.new, 1)), "f.dat")
		assert.ErrorContains(t, err, c.want)
	}
}

func TestReadFitsFromAFolder(t *testing.T) {
	dir := t.TempDir()
	write := func(name, text string) {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	_, err := ReadFits(filepath.Join(dir, "absent"))
	assert.ErrorIs(t, err, os.ErrNotExist)
	write("notes.txt", "not a fit")
	write("._A.dat", "\x00")
	_, err = ReadFits(dir)
	assert.ErrorContains(t, err, "the folder has no .dat file")

	write("A.DAT", sampleFit(t))
	fits, err := ReadFits(dir)
	require.NoError(t, err)
	require.Len(t, fits, 1)
	assert.Equal(t, "DanWood", fits[0].Name)

	write("B.dat", sampleFit(t))
	_, err = ReadFits(dir)
	assert.ErrorContains(t, err, "B.dat: dataset DanWood is in")
}

func TestDigits(t *testing.T) {
	fit := Fit{Certified: []float64{-200, 0}}
	assert.Equal(t, 11.0, fit.Digits([]float64{-200, 0}))
	assert.InDelta(t, 3, fit.Digits([]float64{-200.2, 1e-6}), 1e-9)
	assert.InDelta(t, 2, fit.Digits([]float64{-200.2, 0.01}), 1e-9)
	for _, b := range [][]float64{{200, 0}, {-200, math.NaN()}, {math.Inf(-1), 0}, nil} {
		assert.Zero(t, fit.Digits(b), "%v", b)
	}
}

func TestModelsAtPointsWorkedOnPaper(t *testing.T) {
	ln2 := math.Ln2
	for dataset, c := range map[string]struct {
		b   []float64
		row []float64 // on the curve
	}{
		"Bennett5": {[]float64{6, 7, 2}, []float64{2, 2}},
		"BoxBOD":   {[]float64{8, ln2}, []float64{6, 2}},
		"Chwirut1": {[]float64{ln2, 1, 2}, []float64{0.05, 2}},
		"DanWood":  {[]float64{3, 4}, []float64{48, 2}},
		"ENSO":     {[]float64{1, 2, 4, 6, 8, 16, 4, 32, 64}, []float64{1 + 4 - 8 - 64, 3}},
		"Eckerle4": {[]float64{6, 2, 1}, []float64{3 * math.Exp(-2), 5}},
		"Gauss1":   {[]float64{8, ln2, 3, 2, 9, 5, 6, 2}, []float64{2 + 3 + 5*math.Exp(-4), 2}},
		"Hahn1":    {[]float64{1, 2, 3, 4, 5, 6, 7}, []float64{49.0 / 91, 2}},
		"Kirby2":   {[]float64{1, 2, 3, 4, 5}, []float64{17.0 / 29, 2}},
		"Lanczos1": {[]float64{2, ln2, 12, 2 * ln2, 40, 3 * ln2}, []float64{9, 1}},
		"MGH09":    {[]float64{3, 5, 7, 3}, []float64{2, 2}},
		"MGH10":    {[]float64{3, 5 * ln2, 3}, []float64{6, 2}},
		"MGH17":    {[]float64{1, 4, 16, ln2, 2 * ln2}, []float64{7, 1}},
		"Misra1b":  {[]float64{8, 1}, []float64{6, 2}},
		"Misra1c":  {[]float64{9, 2}, []float64{6, 2}},
		"Misra1d":  {[]float64{10, 2}, []float64{8, 2}},
		"Nelson":   {[]float64{5, 4, ln2}, []float64{math.Exp(2), 3, 2}},
		"Rat42":    {[]float64{6, 3 * ln2, ln2}, []float64{2, 2}},
		"Rat43":    {[]float64{6, 5 * ln2, ln2, 2}, []float64{2, 2}},
		"Roszman1": {[]float64{9, 2, 1, 2}, []float64{2.75, 3}},
	} {
		model, ok := modelOf(dataset)
		require.True(t, ok, dataset)
		require.Len(t, c.b, model.parameters, dataset)
		require.Len(t, c.row, model.columns, dataset)
		assert.InDelta(t, 0, model.residual(c.b, c.row), 1e-12, dataset)
	}
}
