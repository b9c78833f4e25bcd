package matfile

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/tropical/tropical/minplus"
)

var formats = []Format{Text, CSV, TSV, MatrixMarket, NPY}

func matrixOf(t *testing.T, text string) *minplus.Matrix {
	t.Helper()
	m, err := Read(strings.NewReader(text), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func checkRoundTrip(t *testing.T, m *minplus.Matrix, opts Options) {
	t.Helper()
	var file bytes.Buffer
	if err := Write(&file, m, opts); err != nil {
		t.Fatal(err)
	}
	if back, err := Read(io.MultiReader(&file), opts); err != nil || !back.Equal(m) {
		t.Fatalf("%+v:\n%v\ncame back as\n%v, %v", opts, m, back, err)
	}
}

func TestRoundTrips(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	values := []int16{minplus.Inf, 0, 0, 1, 2, 100, -1, -32768, 32766}
	for trial := range 300 {
		size := 4
		if trial%30 == 0 {
			size = 200
		}
		rows, cols := 1+random.IntN(size), 1+random.IntN(size)
		m := minplus.New(rows+1, cols+2).View(1, 1, rows, cols)
		for range random.IntN(2 * rows * cols) {
			m.Set(random.IntN(rows), random.IntN(cols), values[random.IntN(len(values))])
		}
		for _, format := range formats {
			checkRoundTrip(t, m, Options{Format: format, Inf: []string{"", "9999", "32767", "1000000000"}[trial%4]})
		}
	}
	for _, m := range []*minplus.Matrix{minplus.New(0, 0), minplus.New(2, 0), minplus.New(0, 2)} {
		checkRoundTrip(t, m, Options{Format: NPY})
		checkRoundTrip(t, m, Options{Format: MatrixMarket})
	}
}

func TestFormatFollowsExtension(t *testing.T) {
	m := matrixOf(t, "0 inf")
	for name, start := range map[string]string{
		"a": "0 inf\n", "a.txt": "0 inf\n", "a.CSV": "0,inf\n", "a.tsv": "0\tinf\n", "a.mtx": "%%Matrix", "a.npy": "\x93NUMPY",
	} {
		path := filepath.Join(t.TempDir(), name)
		if err := WriteFile(path, m, Options{}); err != nil {
			t.Fatal(err)
		}
		if got, _ := os.ReadFile(path); !strings.HasPrefix(string(got), start) {
			t.Errorf("%s holds %q", name, got)
		}
		if back, err := ReadFile(path, Options{}); err != nil || !back.Equal(m) {
			t.Errorf("%s came back as %v, %v", name, back, err)
		}
	}
}

// Coordinates that have lost their banner must not be read as a table.
func TestExtensionDemandsItsFormat(t *testing.T) {
	for _, name := range []string{"a.mtx", "a.mtx.gz", "a.npy"} {
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, []byte("2 2 1\n1 2 5\n"), 0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := ReadFile(path, Options{}); err == nil || !strings.HasPrefix(err.Error(), path+": ") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestFailedWriteKeepsTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path, m := filepath.Join(dir, "a.txt"), matrixOf(t, "5 inf")
	if err := WriteFile(path, matrixOf(t, "1"), Options{}); err != nil {
		t.Fatal(err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for want, err := range map[string]error{
		"value of entry (0, 0)": WriteFile(path, m, Options{Inf: "5"}),
		"as an integer":         WriteFile(path, m, Options{Inf: "NA"}),
		"unknown format":        WriteFile(path, m, Options{Format: "xls"}),
		"cannot hold a 0×3":     WriteFile(path, minplus.New(0, 3), Options{}),
		"the extension .xlsx":   WriteFile(path+".xlsx", m, Options{}),
		"canceled":              WriteFileContext(cancelled, path, m, Options{}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	got, _ := os.ReadFile(path)
	if left, _ := os.ReadDir(dir); string(got) != "1\n" || len(left) != 1 {
		t.Errorf("the file holds %q, and its directory %v", got, left)
	}
}

func TestGzip(t *testing.T) {
	for _, file := range []string{strings.Repeat("\n", 99) + "1 2\n", mm + "array integer general\n1 2\n1\n2\n", npyFile("|i1", false, "1, 2", []int8{1, 2})} {
		var zipped bytes.Buffer
		w := gzip.NewWriter(&zipped)
		if _, err := io.WriteString(w, file); err != nil || w.Close() != nil {
			t.Fatal(err)
		}
		wantMatrix(t, zipped.String(), "", "1 2")
		wantError(t, zipped.String()[:zipped.Len()-1], "", "unexpected EOF")
	}
}

func TestEmptyPromisesCostLittle(t *testing.T) {
	for _, file := range []string{
		npyFile("<i2", false, "9000, 9000", int16(1)),
		npyFile("<f8", true, "2000000000, 2000000000", int16(1)),
		mm + "array integer general\n9000 9000\n1\n",
		mm + "array integer symmetric\n9000 9000\n1\n",
		mm + "coordinate integer general\n9000 9000 9000000000000\n1 1 1\n",
		mm + "coordinate integer general\n1000000 1000000 0\n",
	} {
		for _, r := range []io.Reader{strings.NewReader(file), io.MultiReader(strings.NewReader(file))} {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			_, err := Read(r, Options{})
			runtime.ReadMemStats(&after)
			if used := after.TotalAlloc - before.TotalAlloc; err == nil || used > 2<<20 {
				t.Errorf("%q: %v, after allocating %d bytes", file, err, used)
			}
		}
	}
}

func TestLimitsAndErrorKinds(t *testing.T) {
	for _, format := range formats {
		var file bytes.Buffer
		if err := Write(&file, minplus.New(2, 3), Options{Format: format}); err != nil {
			t.Fatal(err)
		}
		if _, err := Read(bytes.NewReader(file.Bytes()), Options{MaxEntries: 6}); err != nil {
			t.Errorf("%s at the limit: %v", format, err)
		}
		if _, err := Read(&file, Options{MaxEntries: 5}); !errors.Is(err, minplus.ErrMemory) {
			t.Errorf("%s beyond the limit: %v", format, err)
		}
	}
	if _, err := Read(strings.NewReader("99999"), Options{}); !errors.Is(err, minplus.ErrOverflow) {
		t.Errorf("got %v", err)
	}
	if _, err := Read(strings.NewReader(strings.Repeat("1", maxLineBytes+1)), Options{}); err == nil || !strings.Contains(err.Error(), "line 1: the line is beyond") {
		t.Errorf("got %v", err)
	}
}
