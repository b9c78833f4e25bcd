package matfile

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/tropical/tropical/minplus"
)

// show writes a matrix on one line: "1 2 / 3 inf".
func show(m *minplus.Matrix) string {
	var rows []string
	for i := range m.Raw().Rows {
		rows = append(rows, strings.Trim(fmt.Sprint(m.Row(i)), "[]"))
	}
	return strings.ReplaceAll(strings.Join(rows, " / "), "32767", "inf")
}

// wantMatrix reads file whole, and a byte at a time from a source of unknown size.
func wantMatrix(t *testing.T, file, inf, want string) {
	t.Helper()
	for _, r := range []io.Reader{strings.NewReader(file), iotest.OneByteReader(strings.NewReader(file))} {
		if m, err := Read(r, Options{Inf: inf}); err != nil {
			t.Errorf("%q: %v", file, err)
			return
		} else if show(m) != want {
			t.Errorf("%q: got %s, want %s", file, show(m), want)
			return
		}
	}
}

func wantError(t *testing.T, file, inf, want string) {
	t.Helper()
	m, err := Read(strings.NewReader(file), Options{Inf: inf})
	if _, ok := errors.AsType[*Error](err); !ok || !strings.Contains(err.Error(), want) {
		t.Errorf("%q: got %v, %v; want an error with %q", file, m, err, want)
	}
}

var sameTable = []string{
	"0 12 inf\n-3 0 7\n4 inf 0\n",
	"  0   12  Inf \r\n\r\n -3    0    7\r\n  4  +INF    0",
	"0\t12 ∞\r-3\t0\t7\r4 Infinity 0\r",
	"\ufeff0,12,inf\n-3,0,7\n4,inf,0\n",
	"0, 12, inf,\n−3, 0, 7,\n,,,\n4, inf, -0,\n",
	"0,0;12,0;inf\n-3,0;0,0;7,0\n4,0;inf;0,0\n",
	"0,0 12,0 inf\n-3,0 0,0 7,0\n4,0 inf 0,0\n",
	"0,000\t12,000\tinf\n-3,000\t0,000\t7,000\n4,000\tinf\t0,000\n",
	"0.000 12.000 inf\n-3.000 0.000 7.000\n4.000 inf 0.000\n",
	`"0,0","12,0","inf"` + "\n" + `"-3,0","0,0","7,0"` + "\n" + `"4,0","inf","0,0"`,
	"0e9 1.2e+01 inf\n-30E-1 .0 0.7D1\n4. inf ０\n",
	"0\u00a012\u00a0inf\n-3\u00a00\u00a07\n4\u00a0inf\u00a00\n",
	"# a comment\n```\n0 12 inf\n% another\n-3 0 7\n4 inf 0\n```\n",
	"Table 1\n\n0 12 inf\n-3 0 7\n4 inf 0\n",
	"Matrix 3 x 3\n0 12 inf\n-3 0 7\n4 inf 0\n",
	"2024 distances,,\n,,\nA,B,C\nkm,km,km\n0,12,inf\n-3,0,7\n4,inf,0\n",
	"sep=;\nA;B;C\n0;12;inf\n-3;0;7\n4;inf;0\n",
	"A 0 12 inf\nB -3 0 7\nC 4 inf 0\n",
	"Table 1\n   A B C\nA 0 12 inf\nB -3 0 7\nC 4 inf 0\n",
	"from,\"Paris, TX\",K\xf6ln,Ely\n\"Paris, TX\",0,12,inf\nK\xf6ln,-3,0,7\nNA,4,inf,0\n",
	"Rows: 3\n08:00 0 12 inf\n08:30 -3 0 7\n09:00 4 inf 0\n",
	"Stop 1\t0\t12\tinf\nStop 2\t-3\t0\t7\nStop 3\t4\tinf\t0\n",
	",0,1,2\n0,0.0,12.0,inf\n1,-3.0,0.0,7.0\n2,4.0,inf,0.0\n",
	",A,B,C\n0,0,12,inf\n1,-3,0,7\n2,4,inf,0\n",
	",0,1,2\nA,0,12,inf\nB,-3,0,7\nC,4,inf,0\n",
	";101;205;307\n101;0;12;inf\n205;-3;0;7\n307;4;inf;0\n",
	"\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,12,Inf\n\"2\",-3,0,7\n\"3\",4,Inf,0\n",
	"\"V1\" \"V2\" \"V3\"\n\"1\" 0 12 Inf\n\"2\" -3 0 7\n\"3\" 4 Inf 0\n",
	"Roads,,,,\n,,A,B,C\n,A,0,12,inf\n,B,-3,0,7\n,C,4,inf,0\n",
	"| A | B | C |\n|---|---|---|\n| 0 | 12 | inf |\n| -3 | 0 | 7 |\n| 4 | inf | 0 |\n",
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	for _, file := range sameTable {
		wantMatrix(t, file, "", "0 12 inf / -3 0 7 / 4 inf 0")
	}
}

func TestEncodings(t *testing.T) {
	for _, enc := range []encoding.Encoding{
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		for _, text := range []string{"1\t∞\r\n", writtenBanner + "\r\n1 2 1\r\n1 1 1\r\n"} {
			file, err := enc.NewEncoder().String(text)
			if err != nil {
				t.Fatal(err)
			}
			wantMatrix(t, file, "", "1 inf")
		}
	}
}

func TestTextValues(t *testing.T) {
	for _, c := range []struct{ file, inf, want string }{
		{"7", "", "7"},
		{"inf\n", "", "inf"},
		{"1\n2\n3\n", "", "1 / 2 / 3"},
		{"3,0\n4,0\n", "", "3 0 / 4 0"},
		{"3,0;\n4,0;\n", "", "3 / 4"},
		{"-32768 32766", "", "-32768 32766"},
		{"1.000 2.000", "", "1 2"},
		{"1'200;1\u202f200;1.200,0;1,200.0", "", "1200 1200 1200 1200"},
		{"9999 9999.0 9.999e3 inf 9998 10000", "9999", "inf inf inf inf 9998 10000"},
		{"32767 1", "32767", "inf 1"},
		{"0 -0 1", "0", "inf inf 1"},
		{"-1 1", "-1", "inf 1"},
		{"1.000000000000000020e+30 1", "1e30", "inf 1"},
		{"9223372036854775807 1", "9223372036854775807", "inf 1"},
		{"x x\nX 1\n", "x", "inf inf / inf 1"},
		{"-inf 1", "-inf", "inf 1"},
		{",5,\n,,\n7,,\n", "empty", "inf 5 inf / inf inf inf / 7 inf inf"},
		{",A,B\nA,,\nB,5,\n", "empty", "inf inf / 5 inf"},
	} {
		wantMatrix(t, c.file, c.inf, c.want)
	}
}

var badTables = []struct{ file, inf, want string }{
	{"", "", "the file is empty"},
	{" \n\n", "", "no row of numbers"},
	{"A,B\n", "", "no row of numbers"},
	{"1 2\r\n\r\n∞ 2.5\r\n", "", "line 3, column 3: 2.5 is not a whole number"},
	{"3.0000000000000000001", "", "not a whole number"},
	{"1e-999999999999", "", "not a whole number"},
	{"1 32767", "", "line 1, column 3: 32767 is outside"},
	{"-32769", "", "is outside"},
	{"1e999", "", "is outside"},
	{"18446744073709551617", "", "is outside"},
	{"9223372036854775806", "9223372036854775807", "is outside"},
	{"-inf -inf\n1 2\n", "", "line 1, column 1: minus infinity"},
	{"NA,1\nnan,2\n", "", `line 1, column 1: "NA" is not a number`},
	{"#N/A,1\n2,3\n", "", `"#N/A" is not a number`},
	{"1,2\n3,\n", "", "line 2, column 3: the cell is empty"},
	{"\t5\t6\n7\t\t8\n9\t1\t\n", "", "the cell is empty"},
	{"A,B,C\n1,2,\n3,4,\n", "", "line 2, column 5: the cell is empty"},
	{"1 2 3\n4 5\n", "", "line 2, column 4: a row of length 2"},
	{"1 2\n3 4\n5 6 7\n", "", "line 3, column 5: a row of length 3"},
	{"2\n1 2\n3 4\n", "", "line 1, column 2: a row of length 1, where others have length 2; if line 1 is a"},
	{"x x\n1 2\n", "", `line 1, column 1: "x" is not a number`},
	{"x 1 2\n", "", `"x" is not a number`},
	{"oo 1\noo 2\n", "", "cannot be a label"},
	{",A,B,C\nA,1\nB,1,2,3\nC,1,2,3\n", "", "line 2"},
	{",A,B\nA,,\nB,1,2\n", "", "line 2, column 3: the cell is empty"},
	{"5;1.000\n", "", "line 1, column 3: 1.000 may mean 1 or 1000"},
	{"5 1.000\n", "", "may mean 1 or 1000"},
	{"1,000;2,000\n", "", "may mean 1 or 1000"},
	{"5;1,200\n", "", "separates thousands"},
	{"A,1,2\nB,3,4\nTotal,4,6\n", "", `line 3, column 1: a row named "Total"`},
	{"1 2\n3 4\nthe end\n", "", `line 3, column 1: "the" is not a number`},
	{"1 2 # my own remark\n3 4\n", "", "line 1, column 5"},
	{"A 1 2 # my own remark\nB 3 4\nC 5 6\n", "", "line 1, column 7"},
	{"A;B\n1 000;2\n2 000;3\n", "", "may be a label or an entry"},
	{"5km,2\n3km,4\n", "", "may be a label or an entry"},
	{"[[1, 2],\n [3, 4]]\n", "", "remove the brackets"},
	{"12\x00\x01", "", "binary"},
	{"PK\x03\x04", "", "zip archive"},
}

func TestTextErrors(t *testing.T) {
	for _, c := range badTables {
		wantError(t, c.file, c.inf, c.want)
	}
}

// A mistyped cell must never pass for a title, a header or a label.
func TestOneBadCellIsAlwaysFound(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	junk := []string{"x", "oops", "1O", "2.5", "NaN", "-", "(3)", "99999", "#REF!", "-inf"}
	for range 2000 {
		rows, cols := 2+random.IntN(10), 2+random.IntN(4)
		separator := []string{" ", ",", ";", "\t", ", "}[random.IntN(5)]
		labels, header := random.IntN(2) == 0, random.IntN(2) == 0
		badRow, badCol := random.IntN(rows), random.IntN(cols)
		var lines []string
		for i := -1; i < rows; i++ {
			var cells []string
			if labels {
				cells = append(cells, fmt.Sprint("v", i))
			}
			for j := range cols {
				switch {
				case i < 0:
					cells = append(cells, fmt.Sprint("v", j))
				case i == badRow && j == badCol:
					cells = append(cells, junk[random.IntN(len(junk))])
				default:
					cells = append(cells, fmt.Sprint(random.IntN(20)-5))
				}
			}
			if i >= 0 || header {
				lines = append(lines, strings.Join(cells, separator))
			}
		}
		if header {
			badRow++
		}
		wantError(t, strings.Join(lines, "\n"), "", fmt.Sprintf("line %d, column", badRow+1))
		if t.Failed() {
			break
		}
	}
}

func TestFailingSource(t *testing.T) {
	failure := errors.New("failure")
	for _, start := range []string{"1", strings.Repeat("1 2\n", 100), writtenBanner + "\n1 1 1\n1 1 1\n", npyFile("<i2", false, "1,", int16(1))} {
		if _, err := Read(io.MultiReader(strings.NewReader(start), iotest.ErrReader(failure)), Options{}); !errors.Is(err, failure) {
			t.Errorf("%.20q: got %v", start, err)
		}
	}
}
