package matfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/tropical/tropical/minplus/wide"
)

func npyFile(dtype string, byColumn bool, shape string, data any) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n", dtype, map[bool]string{true: "True", false: "False"}[byColumn], shape)
	var order binary.ByteOrder = binary.LittleEndian
	if dtype[0] == '>' {
		order = binary.BigEndian
	}
	file := binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header)))
	file, err := binary.Append(append(file, header...), order, data)
	if err != nil {
		panic(err)
	}
	return string(file)
}

func TestNPYTypesAndOrders(t *testing.T) {
	inf := math.Inf(1)
	for dtype, c := range map[string]struct {
		data any
		want string
	}{
		"i1": {[]int8{-128, 0, 1, 127}, "-128 0 1 127"},
		"u1": {[]uint8{0, 1, 128, 255}, "0 1 128 255"},
		"i2": {[]int16{-32768, 1, 32766, 32767}, "-32768 1 32766 inf"},
		"u2": {[]uint16{0, 1, 256, 32766}, "0 1 256 32766"},
		"i4": {[]int32{-32768, -1, 256, 32766}, "-32768 -1 256 32766"},
		"u4": {[]uint32{0, 1, 256, 32766}, "0 1 256 32766"},
		"i8": {[]int64{-32768, -1, 256, 32766}, "-32768 -1 256 32766"},
		"u8": {[]uint64{0, 1, 256, 32766}, "0 1 256 32766"},
		"f2": {[]uint16{0xf800, 0x8000, 0x4200, 0x7c00}, "-32768 0 3 inf"},
		"f4": {[]float32{-32768, 0, 32766, float32(inf)}, "-32768 0 32766 inf"},
		"f8": {[]float64{-32768, 0, 32766, inf}, "-32768 0 32766 inf"},
	} {
		wantMatrix(t, npyFile("<"+dtype, false, "1, 4", c.data), "", c.want)
		wantMatrix(t, npyFile(">"+dtype, true, "1, 4", c.data), "", c.want)
	}
	six := []int8{1, 2, 3, 4, 5, 6}
	wantMatrix(t, npyFile("|i1", false, "2, 3", six), "", "1 2 3 / 4 5 6")
	wantMatrix(t, npyFile("|i1", true, "2L, 3L", six), "", "1 3 5 / 2 4 6")
	wantMatrix(t, npyFile("|i1", false, "2,", six[:2]), "", "1 / 2")
	wantMatrix(t, npyFile("|i1", false, "", six[:1]), "", "1")

	header := `{"shape":(1,1),"fortran_order":False,"descr":"|u1"}`
	wantMatrix(t, fmt.Sprintf("\x93NUMPY\x03\x00%c\x00\x00\x00%s\x09", len(header), header), "", "9")
}

func TestNPYInfinities(t *testing.T) {
	wantMatrix(t, npyFile("<i8", false, "1, 2", []int64{math.MaxInt64, 1}), "9223372036854775807", "inf 1")
	wantMatrix(t, npyFile("<u8", false, "1, 2", []uint64{math.MaxUint64, 1}), "18446744073709551615", "inf 1")
	wantMatrix(t, npyFile("<i2", false, "1, 2", []int16{-1, 1}), "-1", "inf 1")
	wantMatrix(t, npyFile("<f4", false, "1, 2", []float32{1e30, 1}), "1e30", "inf 1")
	wantMatrix(t, npyFile("<f8", false, "1, 2", []float64{math.NaN(), 1}), "NaN", "inf 1")
	wantError(t, npyFile("<i8", false, "1,", int64(math.MaxInt64-1)), "9223372036854775807", "is outside")
	wantError(t, npyFile("<u8", false, "1,", uint64(math.MaxUint64)), "1e30", "is outside")
	wantError(t, npyFile("<i2", false, "1,", int16(32767)), "9999", "32767 is outside")
}

func TestNPYErrors(t *testing.T) {
	good := npyFile("<i2", false, "2, 2", []int16{1, 2, 3, 4})
	for file, want := range map[string]string{
		npyFile("<i4", false, "2, 2", []int32{0, 32767, 0, 0}): "entry [0, 1]: 32767 is outside",
		npyFile("<f8", true, "2, 2", []float64{0, 0.5, 0, 0}):  "entry [1, 0]: 0.5 is not a whole number",
		npyFile("<i8", false, "1,", int64(math.MinInt64)):      "-9223372036854775808 is outside",
		npyFile("<u2", false, "1,", uint16(65535)):             "65535 is outside",
		npyFile("<f4", false, "1,", float32(32767)):            "32767 is outside",
		npyFile("<f2", false, "1,", uint16(1)):                 "not a whole number",
		npyFile("<f2", false, "1,", uint16(0x7e00)):            `"NaN" is not a number`,
		npyFile("<f8", false, "1,", math.Inf(-1)):              "minus infinity",
		npyFile("|b1", false, "1,", true):                      "bool",
		npyFile("<c8", false, "1,", int64(0)):                  `the dtype "<c8"`,
		npyFile("|i1", false, "1, 1, 1", int8(0)):              "not a matrix",
		npyFile("|i1", false, "-1, -1", int8(0)):               "not possible",
		npyFile("|i1", false, "0, 9999999999", []int8{}):       "beyond the limit",
		strings.Replace(good, "'<i2'", "[(a)]", 1):             "structured",
		strings.Replace(good, "shape", "sHape", 1):             "lacks",
		"\x93NUMPY\x09\x00\x00\x00":                            "version 9",
		"\x93NUMPY\x02\x00\xff\xff\xff\xff":                    "beyond the limit",
		good[:20]:                                              "ends within its header",
		good[:len(good)-1]:                                     "ends after 3 of its 2×2 entries",
		good + good:                                            "more data follows",
	} {
		wantError(t, file, "", want)
	}
}

func TestWrittenNPY(t *testing.T) {
	m := matrixOf(t, "1 inf")
	for inf, c := range map[string]struct{ dtype, data string }{
		"":      {"<f4", "\x00\x00\x80\x3f\x00\x00\x80\x7f"},
		"32767": {"<i2", "\x01\x00\xff\x7f"},
		"65536": {"<i8", "\x01\x00\x00\x00\x00\x00\x00\x00\x00\x00\x01\x00\x00\x00\x00\x00"},
	} {
		want := fmt.Sprintf("\x93NUMPY\x01\x00\x76\x00%-117s\n%s", "{'descr': '"+c.dtype+"', 'fortran_order': False, 'shape': (1, 2), }", c.data)
		var got bytes.Buffer
		if err := Write(&got, m, Options{Format: NPY, Inf: inf}); err != nil || got.String() != want {
			t.Errorf("got %q, %v; want %q", &got, err, want)
		}
	}
}

// Blocks of int16 take a quick way, which must stop at any other number, and
// leave the bounds right for the widening that follows.
func TestNPYWidensAfterQuickBlocks(t *testing.T) {
	const n = 3 * blockBytes / 8
	for _, odd := range []float64{7, -32768, 32766, 32767, -32769, 65541, 1e300, -1e300, 0.5} {
		want := wide.New[float64](1, n)
		for j := 0; j < n; j += 2 {
			want.Set(0, j, float64(j-n/2))
		}
		want.Set(0, n/2, odd)
		var file bytes.Buffer
		if err := NewTable(want, 0).Write(&file, Options{Format: NPY}); err != nil {
			t.Fatal(err)
		}
		for _, r := range []io.Reader{bytes.NewReader(file.Bytes()), io.MultiReader(bytes.NewReader(file.Bytes()))} {
			table, err := ReadTable(r, plain)
			if err != nil {
				t.Fatal(err)
			}
			if got, err := Dense[float64](table, 0); err != nil || !got.Equal(want) || table.NumEntries() != n/2 {
				t.Errorf("with %v: misread, with %d finite entries, %v", odd, table.NumEntries(), err)
			}
		}
	}
}

func TestDTypes(t *testing.T) {
	write := func(text string, opts Options) (string, error) {
		table, err := ReadTable(strings.NewReader(text), Options{Max: opts.Max})
		if err != nil {
			t.Fatal(err)
		}
		var file strings.Builder
		err = table.Write(&file, opts.with(Options{Format: NPY}))
		return file.String(), err
	}
	for dtype := range npyWriters {
		for _, opts := range []Options{{}, {Inf: "99"}, {Max: true}, {Max: true, Inf: "99"}} {
			want := "0 100 " + map[bool]string{false: "inf", true: "-inf"}[opts.Max]
			if opts.Inf == "" && (dtype == "int8" || dtype[0] == 'u') {
				want = "0 100 127"
			}
			file, err := write(want, opts.with(Options{DType: dtype}))
			if err != nil {
				t.Fatalf("%s: %v", dtype, err)
			}
			back, err := ReadTable(strings.NewReader(file), opts)
			if err != nil || back.DType != dtype || describe(t, back, opts) != want {
				t.Errorf("%s, %s: got %v, %v", dtype, spellOptions(opts), back, err)
			}
		}
	}
	for _, c := range []struct{ text, dtype, inf, want string }{
		{"1 inf", "uint8", "", `entry (0, 1): uint8 has no value for infinity; if 255 may stand for it, set Options.Inf = "255"`},
		{"1 inf", "uint8", "-1", "cannot stand for infinity"},
		{"-1", "uint16", "7", "-1 is outside"},
		{"-1", "uint64", "7", "-1 is outside"},
		{"128", "int8", "7", "128 is outside"},
		{"32767", "int16", "", "32767 is outside"},
		{"0.5", "int32", "", "not a whole number"},
		{"1e300", "float32", "", "is outside"},
		{"1e300", "int64", "", "is outside"},
		{"1", "float16", "", "the dtype"},
	} {
		if _, err := write(c.text, Options{DType: c.dtype, Inf: c.inf}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
	for _, text := range []string{"0.1 -2.5 0 inf", "0.1 -2.5 0 -inf"} {
		opts := Options{Max: strings.HasSuffix(text, "-inf")}
		want := []float64{0.1, -2.5, 0, math.Inf(map[bool]int{false: 1, true: -1}[opts.Max])}
		if file, _ := write(text, opts); !strings.HasSuffix(file, string(reinterpret[byte](want))) {
			t.Errorf("%s: got %q", text, file)
		}
	}
}

// An array that is kept in its own type must behave as the same numbers do in text.
func TestArraysInTheirOwnType(t *testing.T) {
	inf := float32(math.Inf(1))
	for file, want := range map[string]string{
		npyFile("<i4", false, "1, 3", []int32{-5, 7, math.MaxInt32}):      "int32 {int16 0} -5 7 inf",
		npyFile("<i8", false, "1, 2", []int64{math.MinInt64, 40000}):      "int64 {int64 0} -9223372036854775808 40000",
		npyFile("<f4", false, "1, 2", []float32{123456792, inf}):          "float32 {int32 0} 123456792 inf",
		npyFile("<f4", false, "1, 2", []float32{0.1, 3}):                  "float32 {float32 0} 0.1 3",
		npyFile("<f4", false, "1, 5", []float32{1, 2, 4194303.5, 4, 5}):   "float32 {float32 0} 1 2 4194303.5 4 5",
		npyFile("<f4", false, "1, 4", []float32{1, -8388607.5, inf, 4}):   "float32 {float32 0} 1 -8388607.5 inf 4",
		npyFile("<f8", false, "1, 4", []float64{1, 2, 3, 1e-300}):         "float64 {float64 0} 1 2 3 1e-300",
		npyFile("<f4", false, "1, 1", inf):                                "float32 {int16 0} inf",
		npyFile("<f8", false, "1, 2", []float64{1 << 60, 1}):              "float64 {float64 0} 1.152921504606847e+18 1",
		npyFile("<f8", true, "2, 2", []float64{1, 2, 3, math.Inf(1)}):     "float64 {int16 0} 1 3 / 2 inf",
		npyFile("<f8", false, "1, 2", []float64{math.Copysign(0, -1), 1}): "float64 {int16 0} 0 1",
	} {
		table, err := ReadTable(strings.NewReader(file), plain)
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(table.DType, " ", TypeOf(table), " ", describe(t, table, plain)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	late := make([]float32, blockBytes)
	late[blockBytes-2] = float32(math.NaN())
	_, err := ReadTable(strings.NewReader(npyFile("<f4", false, fmt.Sprint("2, ", blockBytes/2), late)), plain)
	if want := fmt.Sprintf(`entry [1, %d]: "NaN" is not a number`, blockBytes/2-2); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}

// Every float16 is compared with the definition of the format.
func TestEveryFloat16(t *testing.T) {
	for half := range 1 << 16 {
		exponent, fraction := half>>10&31, float64(half&1023)
		want := math.Ldexp(1+fraction/1024, exponent-15)
		switch {
		case exponent == 0:
			want = math.Ldexp(fraction/1024, -14)
		case exponent == 31 && fraction == 0:
			want = math.Inf(1)
		case exponent == 31:
			want = math.NaN()
		}
		if half >= 1<<15 {
			want = -want
		}
		if got := fromFloat16(uint16(half)); got != want && (!math.IsNaN(got) || !math.IsNaN(want)) {
			t.Fatalf("%#04x: got %v, want %v", half, got, want)
		}
	}
}
