package main

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/tropical/tropical/minplus"
)

// shape is that of a Rows×Depth matrix times a Depth×Cols one. For a closure it
// is the distances from the first Rows of Depth = Cols vertices.
type shape struct{ Rows, Depth, Cols int }

func square(n int) shape { return shape{n, n, n} }

// pairs returns the number of additions, which is also that of the minima.
func (s shape) pairs() float64 { return float64(s.Rows) * float64(s.Depth) * float64(s.Cols) }

// largestMatrix returns the number of entries in the largest of the operands and the result.
func (s shape) largestMatrix() float64 { return s.pairs() / float64(min(s.Rows, s.Depth, s.Cols)) }

func (s shape) String() string {
	if s == square(s.Rows) {
		return fmt.Sprintf("n = %d", s.Rows)
	}
	return fmt.Sprintf("%d×%d×%d", s.Rows, s.Depth, s.Cols)
}

// input is a kind of random operand. Finite entries are 1…1000.
type input string

const (
	finite     input = "product"
	withInf    input = "product with 20% Inf"
	denseGraph input = "closure of a complete graph"
)

func (in input) closure() bool { return in == denseGraph }

func (in input) matrix(rows, cols int, seed uint64) *minplus.Matrix {
	random, m := rand.New(rand.NewPCG(seed, uint64(cols))), minplus.New(rows, cols)
	for i := range rows {
		row := m.Row(i)
		for j := range row {
			if in != withInf || random.IntN(5) > 0 {
				row[j] = int16(1 + random.IntN(1000))
			}
		}
	}
	return m
}

// task is a product or a closure to be timed. A part of it is given by a smaller shape, and
// takes the first rows and columns of the operands.
type task struct {
	shape
	input     input
	element   element
	a, b      *minplus.Matrix  // the same matrix for a closure
	files     [2]string        // a and b as little-endian int16, once saved
	checksums map[shape]uint32 // what expected has returned so far
}

func newTask(in input, e element, s shape) *task {
	t := &task{shape: s, input: in, element: e, a: in.matrix(s.Rows, s.Depth, 1), checksums: map[shape]uint32{}}
	if t.b = t.a; !in.closure() {
		t.b = in.matrix(s.Depth, s.Cols, 2)
	}
	return t
}

func (t *task) operands(part shape) (a, b *minplus.Matrix) {
	return t.a.View(0, 0, part.Rows, part.Depth), t.b.View(0, 0, part.Depth, part.Cols)
}

func (t *task) save(dir string) error {
	for i, m := range []*minplus.Matrix{t.a, t.b} {
		t.files[i] = filepath.Join(dir, fmt.Sprint(t.input, i))
		if err := os.WriteFile(t.files[i], littleEndian(m), 0o600); err != nil {
			return err
		}
	}
	return nil
}

// expected returns the checksum that every program must give for a part: that of our
// result in int16, with the default backend.
func (t *task) expected(part shape) (sum uint32, err error) {
	if sum, ok := t.checksums[part]; ok {
		return sum, nil
	}
	var result *minplus.Matrix
	if a, b := t.operands(part); t.input.closure() {
		result, err = minplus.Closure(b)
	} else {
		result, err = minplus.Mul(a, b)
	}
	if err != nil {
		return 0, err
	}
	t.checksums[part] = checksum(result.View(0, 0, part.Rows, part.Cols))
	return t.checksums[part], nil
}

func checksum(m *minplus.Matrix) uint32 { return crc32.ChecksumIEEE(littleEndian(m)) }

func littleEndian(m *minplus.Matrix) []byte {
	rows, cols := m.Dims()
	data := make([]byte, 0, 2*rows*cols)
	for i := range rows {
		for _, v := range m.Row(i) {
			data = binary.LittleEndian.AppendUint16(data, uint16(v))
		}
	}
	return data
}
