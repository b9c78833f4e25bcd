package matfile

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/tropical/tropical/minplus"
)

// checkAnyFile wants an *Error or a matrix, the same however the bytes arrive,
// that survives being written in any format.
func checkAnyFile(t *testing.T, file, inf string) {
	opts := Options{Inf: inf, MaxEntries: 1 << 12}
	m, err := Read(strings.NewReader(file), opts)
	again, errAgain := Read(iotest.OneByteReader(strings.NewReader(file)), opts)
	if (err == nil) != (errAgain == nil) || err == nil && !m.Equal(again) {
		t.Fatalf("whole: %v, %v; in pieces: %v, %v", m, err, again, errAgain)
	}
	if _, ok := errors.AsType[*Error](err); ok {
		return
	} else if err != nil {
		t.Fatalf("not an *Error: %v", err)
	}
	if rows, cols := m.Dims(); rows*cols > 0 {
		checkRoundTrip(t, m, Options{Format: formats[len(file)%len(formats)]})
	}
}

// checkAnyTable is checkAnyFile for a Table. The bits of flags set the options.
func checkAnyTable(t *testing.T, file, inf, columns string, flags uint8) {
	checkAnyOptions(t, file, Options{Inf: inf, Edges: columns, MaxEntries: 1 << 12, Max: flags&1 != 0, Undirected: flags&2 != 0, Graph: flags&4 != 0})
}

func checkAnyOptions(t *testing.T, file string, opts Options) {
	table, err := ReadTable(strings.NewReader(file), opts)
	if _, ok := errors.AsType[*Error](err); ok {
		return
	} else if err != nil {
		t.Fatalf("not an *Error: %v", err)
	}
	want, err := Dense[float64](table, 0)
	if rows, cols := table.Dims(); errors.Is(err, minplus.ErrMemory) || rows == 0 || cols == 0 {
		return
	} else if err != nil {
		t.Fatal(err)
	}
	var written strings.Builder
	opts = Options{Format: formats[len(file)%(len(formats)-1)], Max: opts.Max} // .npy may round
	if err := table.Write(&written, opts); err != nil {
		t.Fatal(err)
	}
	back, err := ReadTable(strings.NewReader(written.String()), opts)
	if err != nil {
		t.Fatalf("%q: %v", &written, err)
	}
	if TypeOf(table).Kind == Float32 {
		return // its shortest text is another float64
	}
	if got, err := Dense[float64](back, 0); err != nil || !got.Equal(want) {
		t.Fatalf("%v\ncame back as\n%v, %v", want, got, err)
	}
}

func fuzzCases(f *testing.F, cases ...[]tableCase) {
	for i, c := range slices.Concat(cases...) {
		f.Add(c.file, c.opts.Inf, c.opts.Edges, uint8(i))
	}
	f.Fuzz(checkAnyTable)
}

func FuzzLabelledTable(f *testing.F) { fuzzCases(f, labelCases, weightCases, guessCases) }
func FuzzEdgeList(f *testing.F)      { fuzzCases(f, edgeCases) }
func FuzzDIMACS(f *testing.F)        { fuzzCases(f, dimacsCases) }

// FuzzNPZ varies the arrays, since few changes to an archive pass its checksums.
func FuzzNPZ(f *testing.F) {
	data := npyFile("<f4", false, "2,", []float32{0, 2.5})
	f.Add("csr", npyList(2, 3), npyList(0, 1, 2), npyList(2, 0), data)
	f.Add("csc", npyList(3, 2), npyList(0, 1, 2), npyList(2, 0), data)
	f.Add("coo", npyList(2, 3), npyList(0, 1), npyList(2, 0), data)
	f.Fuzz(func(t *testing.T, format, shape, major, minor, data string) {
		checkAnyTable(t, sparseFile(format, "shape", shape, "indptr", major, "row", major, "indices", minor, "col", minor, "data", data), "", "", 0)
	})
}

func FuzzText(f *testing.F) {
	for _, file := range sameTable {
		f.Add(file, "")
	}
	for _, c := range badTables {
		f.Add(c.file, c.inf)
	}
	f.Fuzz(checkAnyFile)
}

func FuzzMatrixMarket(f *testing.F) {
	for _, c := range marketFiles {
		f.Add(strings.TrimPrefix(c.file, mm), c.inf)
	}
	f.Fuzz(func(t *testing.T, rest, inf string) { checkAnyFile(t, mm+rest, inf) })
}

func FuzzNPY(f *testing.F) {
	for _, dtype := range []string{"<i2", ">u2", "<f2"} {
		f.Add(npyFile(dtype, dtype[0] == '>', "2, 2", []int16{0, 0x3c00, 0x4200, 0x7c00})[len(npyMagic):], "")
	}
	f.Add(npyFile("<f8", false, "2,", []float64{1, 1e30})[len(npyMagic):], "1e30")
	f.Fuzz(func(t *testing.T, rest, inf string) { checkAnyFile(t, npyMagic+rest, inf) })
}

// FuzzNumber holds the reading of numbers to exact rational arithmetic.
func FuzzNumber(f *testing.F) {
	for _, text := range []string{"0", "-32768", "32767", "3.2766e4", "327660e-1", "1.5", ".5e1", "18446744073709551616e-15"} {
		f.Add(text)
	}
	number := regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?$`)
	f.Fuzz(func(t *testing.T, text string) {
		got, err := newReading(Options{}, true).parseWeight(line{}, cell{text: []byte(text)})
		if !number.MatchString(text) {
			return
		}
		want, _ := new(big.Rat).SetString(text)
		fits := want.IsInt() && want.Cmp(big.NewRat(-32768, 1)) >= 0 && want.Cmp(big.NewRat(int64(minplus.Inf), 1)) < 0
		if fits != (err == nil) || fits && got.digits != want.Num().Int64() {
			t.Fatalf("%s: got %v, %v", text, got, err)
		}
		got, err = newReading(Options{}, false).parseWeight(line{}, cell{text: []byte(text)})
		printed, _ := new(big.Rat).SetString(got.String())
		nearest, _ := want.Float64()
		if err == nil && (got.nearestFloat() != nearest || got.isExact() && printed.Cmp(want) != 0) {
			t.Fatalf("%s: got %v", text, got)
		}
	})
}

func FuzzTransport(f *testing.F) { fuzzCases(f, transportCases) }
func FuzzPHYLIP(f *testing.F)    { fuzzCases(f, phylipCases) }

// FuzzStatedLayout also varies the layout and the second weight.
func FuzzStatedLayout(f *testing.F) {
	for i, c := range slices.Concat(statedCases, guessCases, transportCases) {
		f.Add(c.file, c.opts.Inf, c.opts.Edges, uint16(37*i))
	}
	f.Fuzz(func(t *testing.T, file, inf, columns string, choices uint16) {
		choose := func(n uint16) (choice int) {
			choice, choices = int(choices%n), choices/n
			return choice
		}
		checkAnyOptions(t, file, Options{
			Inf: inf, Edges: columns, MaxEntries: 1 << 12, Graph: choose(2) == 1, SkipLines: choose(3) / 2,
			Header:       []*bool{nil, new(true), new(false)}[choose(3)],
			RowLabels:    []*int{nil, nil, new(0), new(1), new(2)}[choose(5)],
			Separator:    []rune{0, 0, ',', ' ', '\t', ':'}[choose(6)],
			SecondWeight: []string{"", "", "", "4"}[choose(4)],
			LabelColumn:  choose(5) / 4 * 2,
		})
	})
}

// FuzzPlainRows compares the fast path for rows with the general one, which a
// trailing space selects.
func FuzzPlainRows(f *testing.F) {
	f.Add(`7,-32768,"inf",Inf,3.0,9999`, "9999")
	f.Add("7,,32767,1.000", "empty")
	f.Fuzz(func(t *testing.T, row, inf string) {
		if strings.ContainsAny(row, "\r\n") {
			return
		}
		read := func(end string) string {
			first := "1" + strings.Repeat(",1", strings.Count(row, ","))
			table, err := ReadTable(strings.NewReader(first+"\n"+first+"\n"+row+end), stated(false, 0).with(Options{Separator: ',', Inf: inf}))
			if err != nil {
				return "an error"
			}
			return fmt.Sprint(describe(t, table, plain), TypeOf(table), len(table.Notes))
		}
		if fast, general := read("\n"), read(" \n"); fast != general {
			t.Fatalf("%s, but by the general path %s", fast, general)
		}
	})
}

func FuzzNamesReadBack(f *testing.F) {
	for i := 2; i < len(awkwardNames); i++ {
		f.Add(awkwardNames[i-2], awkwardNames[i-1], awkwardNames[i], uint8(i))
	}
	f.Fuzz(func(t *testing.T, a, b, c string, choice uint8) {
		names := []string{a, b, c}
		for _, name := range names { // a cell is read without the spaces around it, and a line break in it as a space
			if name != strings.TrimSpace(name) || strings.ContainsAny(name, "\r\n\x00") {
				return
			}
		}
		if choice/3%2 == 0 {
			checkReadsBack(t, names[:2], names[2:], []int16{0, 5}, formats[choice%3])
		} else if areUsable(names) {
			checkReadsBack(t, names, names, []int16{0, 1, 2, 3, 0, 5, 6, 7, 0}, formats[choice%3])
		}
	})
}
