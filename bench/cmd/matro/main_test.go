package main

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/matro-go/matro/asm"
)

func output(t *testing.T, args ...string) (results, progress string) {
	var out, log strings.Builder
	require.NoError(t, console{&out, &log}.run(args))
	return out.String(), log.String()
}

func TestDefaultFitsOsborne2(t *testing.T) {
	results, progress := output(t)
	assert.Contains(t, results, "osborne2: 11 variables")
	assert.Contains(t, results, asm.Path().String()+" kernels")
	fitted, _, _ := strings.Cut(results, "reference")
	assert.Contains(t, fitted, "0.040137")
	assert.Contains(t, fitted, "±")
	assert.Greater(t, strings.Count(progress, "\n"), 5)
}

func TestEachFlagChangesTheRun(t *testing.T) {
	seen := map[string]string{}
	for _, flags := range []string{
		"", "-method Paper", "-rule identity", "-rule diagonal", "-kappa 10", "-kappa 10 -seed 1", "-benchmark", "-evals 8", "-sum", "-method quick",
	} {
		_, progress := output(t, strings.Fields("-problem rosenbrock "+flags)...)
		require.NotContains(t, seen, progress, "%q runs like %q", flags, seen[progress])
		seen[progress] = flags
	}
}

func TestSuiteAgreesWithItsCSV(t *testing.T) {
	if testing.Short() {
		t.Skip("solves all 53 instances")
	}
	path := filepath.Join(t.TempDir(), "suite.csv")
	results, progress := output(t, "suite", "-csv", path)
	assert.Contains(t, progress, "53/53")
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	records, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	require.NoError(t, err)
	require.Len(t, records, 54)
	solved := 0
	for _, record := range records[1:] {
		if record[9] != "" {
			solved++
		}
	}
	assert.GreaterOrEqual(t, solved, 44)
	assert.Regexp(t, fmt.Sprintf(`1e-07 +%d +%.1f%%`, solved, 100*float64(solved)/53), results)
}

func TestSuiteTakesResiduals(t *testing.T) {
	if testing.Short() {
		t.Skip("solves all 53 instances")
	}
	_, progress := output(t, "suite", "-residuals", "-method", "quick")
	assert.Regexp(t, `rosenbrock +f = \S+ +after \d\d evaluations`, progress)
}

func TestNISTTakesFlagsAfterThePath(t *testing.T) {
	results, _ := output(t, "nist", "../../testdata", "-rule", "diagonal")
	assert.Contains(t, results, "diagonal rule")
	assert.Contains(t, results, "2 of 2 runs have at least 6 correct digits, and 2 have 3 in their errors")
	results, _ = output(t, "nist", "-sum", "../../testdata")
	assert.Contains(t, results, "and 0 have 3 in their errors")
}

func TestListedNamesAreFound(t *testing.T) {
	results, _ := output(t, "list")
	lines := strings.Split(strings.TrimSpace(results), "\n")[1:]
	assert.Len(t, lines, 61)
	for _, line := range lines {
		_, err := findProblem(strings.Fields(line)[0])
		assert.NoError(t, err)
	}
}

func TestHelp(t *testing.T) {
	results, _ := output(t, "suite", "-h")
	assert.Contains(t, results, "matro nist")
	assert.Contains(t, results, "-csv file")
}

func TestBadArgumentsAreNamed(t *testing.T) {
	for args, want := range map[string]string{
		"rosenbrock":       `command is "rosenbrock"`,
		"-problem nothing": `-problem is "nothing"`,
		"-method fast":     "must be practical, quick or paper",
		"suite -rule x":    "must be spectral, diagonal or identity",
		"-kappa -1":        "kappa is -1",
		"-evals -5":        "MaxEvals",
		"-what":            "-what",
		"suite extra":      `unexpected argument "extra"`,
		"nist":             "missing PATH",
		"nist main.go":     "main.go:",
	} {
		var out strings.Builder
		assert.ErrorContains(t, console{&out, &out}.run(strings.Fields(args)), want)
		assert.Empty(t, out.String(), args)
	}
}
