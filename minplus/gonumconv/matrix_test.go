package gonumconv_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/gonumconv"
)

var inf = math.Inf(1)

func TestMatrixRoundTripsEveryValue(t *testing.T) {
	all := minplus.New(128, 512)
	for k := range 1 << 16 {
		all.Set(k/512, k%512, int16(k))
	}
	for _, m := range []*minplus.Matrix{all, all.View(60, 500, 7, 12), minplus.New(0, 3)} {
		back, err := gonumconv.FromMatrix(gonumconv.AsMatrix(m))
		if err != nil || !back.Equal(m) {
			t.Errorf("the round trip changed the matrix; error %v", err)
		}
		back, err = gonumconv.FromMatrix(gonumconv.AsMatrix(m).T())
		if err != nil || !back.Equal(m.Transpose()) {
			t.Errorf("T is not the transpose; error %v", err)
		}
	}
}

func TestAsMatrixIsAView(t *testing.T) {
	m := minplus.New(1, 2)
	view := gonumconv.AsMatrix(m)
	m.Set(0, 1, -7)
	if got := mat.DenseCopyOf(view); !mat.Equal(got, mat.NewDense(1, 2, []float64{inf, -7})) {
		t.Errorf("got %v", mat.Formatted(got))
	}
}

func TestFromMatrixValues(t *testing.T) {
	for _, c := range []struct {
		value, scale float64 // scale 0: exact
		want         int16
		err          error
	}{
		{value: math.Copysign(0, -1), want: 0},
		{value: 0.5, err: gonumconv.ErrNotInteger},
		{value: math.NaN(), err: gonumconv.ErrNotInteger},
		{value: 32767, err: minplus.ErrOverflow},
		{value: -32769, err: minplus.ErrOverflow},
		{value: -inf, err: minplus.ErrOverflow},
		{value: 1.25, scale: 10, want: 13},
		{value: -1.25, scale: 10, want: -13},
		{value: 1e6, scale: 0.001, want: 1000},
		{value: 32766.4, scale: 1, want: 32766},
		{value: inf, scale: 0.5, want: minplus.Inf},
		{value: 32766.5, scale: 1, err: minplus.ErrOverflow},
		{value: math.MaxFloat64, scale: 10, err: minplus.ErrOverflow},
		{value: -inf, scale: 1, err: minplus.ErrOverflow},
		{value: math.NaN(), scale: 1, err: gonumconv.ErrNotInteger},
	} {
		source := mat.NewDense(2, 3, nil)
		source.Set(1, 2, c.value)
		m, err := gonumconv.FromMatrix(source)
		if c.scale != 0 {
			m, err = gonumconv.FromMatrixScaled(source, c.scale)
		}
		switch {
		case !errors.Is(err, c.err):
			t.Errorf("%v × %v: error %v, want %v", c.value, c.scale, err, c.err)
		case err != nil && !strings.Contains(err.Error(), "entry (1, 2)"):
			t.Errorf("%q does not name the entry", err)
		case err == nil && m.At(1, 2) != c.want:
			t.Errorf("%v × %v: got %d, want %d", c.value, c.scale, m.At(1, 2), c.want)
		}
	}
}

func TestBadScale(t *testing.T) {
	g, _ := gonumconv.AsGraph(minplus.Identity(1), nil)
	for _, scale := range []float64{0, -1, inf, math.NaN()} {
		if _, err := gonumconv.FromMatrixScaled(mat.NewDense(1, 1, nil), scale); err == nil {
			t.Errorf("FromMatrixScaled took the scale %v", scale)
		}
		if _, _, err := gonumconv.FromGraphScaled(g, scale); err == nil {
			t.Errorf("FromGraphScaled took the scale %v", scale)
		}
	}
}

type hugeMatrix struct{ mat.Matrix }

func (hugeMatrix) Dims() (rows, cols int) { return 1 << 30, 1 << 30 }

func TestFromMatrixRefusesWhatCannotFit(t *testing.T) {
	if _, err := gonumconv.FromMatrix(hugeMatrix{}); !errors.Is(err, minplus.ErrMemory) {
		t.Errorf("got %v", err)
	}
}
