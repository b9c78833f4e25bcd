package matfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/wide"
)

// describe writes a table on one line, after the names of its rows: "A B: 0 5 / inf 0".
func describe(t *testing.T, table *Table, opts Options) string {
	t.Helper()
	var text strings.Builder
	if err := table.Write(&text, Options{Max: opts.Max}); err != nil {
		t.Fatal(err)
	}
	entries := strings.ReplaceAll(strings.TrimSpace(text.String()), "\n", " / ")
	if table.RowNames == nil {
		return entries
	}
	return strings.Join(table.RowNames, " ") + ": " + entries
}

// tableCase is a file with what it should give: a table and a part of its notes,
// which are otherwise to be none; or, after "!", a part of an error.
type tableCase struct {
	file       string
	opts       Options
	want, note string
}

func checkCases(t *testing.T, cases []tableCase) {
	t.Helper()
	for _, c := range cases {
		for _, r := range []io.Reader{strings.NewReader(c.file), iotest.OneByteReader(strings.NewReader(c.file))} {
			if complaint := c.check(t, r); complaint != "" {
				t.Errorf("%q, %+v: %s; want %q, note %q", c.file, c.opts, complaint, c.want, c.note)
				break
			}
		}
	}
}

func (c tableCase) check(t *testing.T, r io.Reader) (complaint string) {
	table, err := ReadTable(r, c.opts)
	if err != nil {
		_, isOurs := errors.AsType[*Error](err)
		if part, ok := strings.CutPrefix(c.want, "!"); ok && isOurs && strings.Contains(err.Error(), part) {
			return ""
		}
		return err.Error()
	}
	got, notes := describe(t, table, c.opts), fmt.Sprint(table.Notes)
	if got != c.want || !strings.Contains(notes, c.note) || c.note == "" && table.Notes != nil {
		return fmt.Sprintf("got %q, notes %s", got, notes)
	}
	return ""
}

var (
	plain     Options
	emptyInf  = Options{Inf: "empty"}
	asGraph   = Options{Graph: true}
	inMaxPlus = Options{Max: true}
)

func TestNarrowestType(t *testing.T) {
	for file, want := range map[string]string{
		"inf":                          "int16 0: inf",
		"-32768 32766":                 "int16 0: -32768 32766",
		"1 32767":                      "int32 0: 1 32767",
		"1 -2147483648 2147483646":     "int32 0: 1 -2147483648 2147483646",
		"inf 1 2147483647":             "int64 0: inf 1 2147483647",
		"-9223372036854775808":         "int64 0: -9223372036854775808",
		"9223372036854775806 1":        "int64 0: 9223372036854775806 1",
		"3.0 2.50 inf -0.0":            "int16 1: 3 2.5 inf 0",
		"400 0.5 -.25":                 "int32 2: 400 0.5 -0.25",
		"1e-18 5e0":                    "int64 18: 0.000000000000000001 5",
		"0,5;1.200,25":                 "int32 2: 0.5 1200.25",
		"1e-18 50":                     "float64 0: 1e-18 50",
		"0.1 inf 1e30 0.2":             "float64 0: 0.1 inf 1e+30 0.2",
		"1.000000000000000056e-01 1e6": "float64 0: 0.1 1000000",
	} {
		table, err := ReadTable(strings.NewReader(file), plain)
		if err != nil {
			t.Fatal(err)
		}
		kind, decimals := table.Type()
		if got := fmt.Sprintf("%v %d: %s", kind, decimals, describe(t, table, plain)); got != want {
			t.Errorf("%q: got %s, want %s", file, got, want)
		}
	}
}

var weightCases = []tableCase{
	{"0 -inf\n2.5 -∞", inMaxPlus, "0 -inf / 2.5 -inf", ""},
	{"0 inf", inMaxPlus, "!plus infinity", ""},
	{"0 inf", Options{Max: true, Inf: "inf"}, "0 -inf", ""},
	{"0 -inf", plain, "!Options.Max", ""},
	{"1e999", plain, "!outside the range of float64", ""},
	{"0.5 0.50 5", Options{Inf: ".5"}, "inf inf 5", ""},
	{"1.000000000000000056e-01 2", Options{Inf: "0.1"}, "inf 2", ""},
	{"18446744073709551617 1", plain, "1.8446744073709552e+19 1", "rounded"},
	{"9007199254740993 1e-9", plain, "9007199254740992 1e-09", "rounded"},
	{"0 1.125", plain, "0 1.125", ""},
	{"850 1.125", plain, "850 1.125", "if it separates thousands"},
	{"850 1.250", plain, "!1.250 may mean 1.25 or 1250", ""},
	{"850 1.2500", plain, "850 1.25", ""},
	{"850;1,250", plain, "!may mean 1.25 or 1250", ""},
	{"0,5;1,250", plain, "0.5 1.25", ""},
	{"0 4\n0 0", plain, "0 4 / 0 0", "0 off the diagonal"},
	{"0 4\n0 inf", plain, "0 4 / 0 inf", ""},
	{"0 -1\n5 0", plain, "0 -1 / 5 0", "-1 is read as a weight"},
	{"0 -1\n5 -2", plain, "0 -1 / 5 -2", ""},
	{"1 32767", plain, "1 32767", "32767 is read as a weight"},
	{"1 999999", Options{Inf: "9999"}, "1 999999", "999999 is read as a weight"},
	{"1 -99999", inMaxPlus, "1 -99999", "-99999 is read as a weight"},
	{"0,,,\n1,0,,\n2,3,0,\n4,5,6,0", emptyInf, "0 inf inf inf / 1 0 inf inf / 2 3 0 inf / 4 5 6 0", "Options.Undirected"},
	{"0,4\n,0", Options{Inf: "empty", Undirected: true}, "0 4 / 4 0", ""},
	{"0 4 1\n3 0 1", Options{Undirected: true}, "!needs a square matrix", ""},
}

func TestWeights(t *testing.T) { checkCases(t, weightCases) }

func TestDenseAndSparse(t *testing.T) {
	table, err := ReadTable(strings.NewReader(",A,B\nA,0.5,inf\nB,-400.25,0\n"), plain)
	if err != nil {
		t.Fatal(err)
	}
	checkEntries(t, table, 0, []float32{0.5, wide.Inf[float32](), -400.25, 0})
	checkEntries(t, table, 2, []int32{50, math.MaxInt32, -40025, 0})
	checkEntries(t, table, 3, []int64{500, math.MaxInt64, -400250, 0})
	if _, err := Dense[int16](table, 2); !errors.Is(err, minplus.ErrOverflow) || err.Error() != "entry (B, A): -400.25 is outside -327.68…327.66" {
		t.Errorf("got %v", err)
	}
	if _, err := Sparse[int64](table, 1); err == nil || !strings.Contains(err.Error(), "-400.25 is not a whole number") {
		t.Errorf("got %v", err)
	}
	if _, err := Dense[float64](table, 2); err == nil {
		t.Error("floats were scaled")
	}
}

func checkEntries[T wide.Element](t *testing.T, table *Table, decimals int, want []T) {
	t.Helper()
	dense, err := Dense[T](table, decimals)
	if err != nil || !slices.Equal(dense.Raw().Data, want) {
		t.Fatalf("got %v, %v; want %v", dense, err, want)
	}
	sparse, err := Sparse[T](table, decimals)
	if err != nil {
		t.Fatal(err)
	}
	if again, _ := sparse.Dense(); !again.Equal(dense) {
		t.Fatalf("sparse: got %v, want %v", again, want)
	}
}

func TestRoundTripsOfEveryType(t *testing.T) {
	roundTrips(t, 1, []int16{math.MinInt16 + 2, math.MaxInt16 - 1, 0, 15})
	roundTrips(t, 0, []int32{math.MinInt32 + 2, math.MaxInt32 - 1, math.MaxInt16, 0})
	roundTrips(t, 0, []int64{math.MinInt64 + 2, math.MaxInt64 - 1, 1<<53 + 1, 1<<53 + 3, 0})
	roundTrips(t, 0, []float32{0.1, -math.MaxFloat32, math.SmallestNonzeroFloat32, 1 << 30, 0})
	roundTrips(t, 0, []float64{0.1, 1.0 / 3, math.MaxFloat64, -math.SmallestNonzeroFloat64, 1 << 60, 0})
}

func roundTrips[T wide.Element](t *testing.T, decimals int, values []T) {
	random := rand.New(rand.NewPCG(5, 6))
	for trial := range 60 {
		m := wide.New[T](1+random.IntN(4), 1+random.IntN(4))
		for k := range m.Raw().Data {
			if random.IntN(4) > 0 {
				m.Raw().Data[k] = values[random.IntN(len(values))]
			}
		}
		opts := Options{Format: formats[trial%len(formats)], Max: trial%2 == 0, Labels: trial%3 == 0}
		if decimals > 0 && opts.Format == NPY {
			continue // it has no decimals
		}
		var file bytes.Buffer
		if err := NewTable(m, decimals).Write(&file, opts); err != nil {
			t.Fatal(err)
		}
		text := file.String()
		table, err := ReadTable(&file, opts)
		if err != nil {
			t.Fatalf("%v: %q: %v", reflect.TypeFor[T](), text, err)
		}
		checkEntries(t, table, decimals, m.Raw().Data)
	}
}

func TestLabelsStayText(t *testing.T) {
	names := []string{"=1+1", "'=x", "@sum", "-x", "-5", "New York", `6" pipe`, "a,b;c|d", "#1", "%", "NA", "inf", "from", "to", "Köln"}
	table := NewTable(wide.Identity[int16](len(names)), 0)
	table.RowNames, table.ColNames = names, names
	for _, format := range []Format{Text, CSV, TSV} {
		var file bytes.Buffer
		if err := table.Write(&file, Options{Format: format, Labels: true}); err != nil {
			t.Fatal(err)
		}
		text := file.String()
		for _, safe := range []string{"'=1+1", "''=x", "'@sum", "'-x"} {
			if strings.Count(text, safe) != 2 {
				t.Errorf("%s lacks %s:\n%s", format, safe, text)
			}
		}
		back, err := ReadTable(&file, plain)
		if err != nil || !slices.Equal(back.RowNames, names) || describe(t, back, plain) != describe(t, table, plain) {
			t.Errorf("%s\ncame back as %v, %v", text, back, err)
		}
	}
}

// scaled returns the number of trials: more of them if TROPICAL_LONG is set.
func scaled(quick, long int) int {
	if os.Getenv("TROPICAL_LONG") != "" {
		return long
	}
	return quick
}
