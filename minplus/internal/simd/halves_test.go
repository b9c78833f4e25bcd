package simd

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropical/tropical/minplus/raw"
)

// These operands are too large for one call of the assembly, and so are cut in halves.

func randomEntries(n int) []int64 {
	random, entries := rand.New(rand.NewPCG(1, 2)), make([]int64, n)
	for i := range entries {
		entries[i] = random.Int64N(1e12)
	}
	return entries
}

func TestLongRows(t *testing.T) {
	const n = 2*maxCallBytes/8 + 9
	row := raw.MatrixOf[int64]{Rows: 1, Cols: n, Stride: n, Data: randomEntries(n)}
	row.Data[n/2], row.Data[n-1] = -1, raw.InfOf[int64]()
	for _, m := range []raw.MatrixOf[int64]{row, {Rows: n / 101, Cols: 100, Stride: 101, Data: row.Data}} {
		if got, want := Scan(Best(), m), scanGo(m); got != want {
			t.Errorf("%d rows: got %+v, want %+v", m.Rows, got, want)
		}
	}
	copied, shifted := row, make([]int64, n)
	copied.Data = make([]int64, n)
	Copy(copied, row)
	Offset(Best(), shifted, copied.Data, 5, false)
	for j, v := range row.Data[:n-1] {
		if shifted[j] != v+5 {
			t.Fatalf("entry %d is %d, want %d", j, shifted[j], v+5)
		}
	}
}

func TestLongCombination(t *testing.T) {
	for _, shape := range [][2]int{{maxCallLines + 3, 5}, {4500, 131}, {90, 3001}} {
		count, cols := shape[0], shape[1]
		src := raw.MatrixOf[int64]{Rows: count, Cols: cols, Stride: cols, Data: randomEntries(count * cols)}
		rows, values, want := make([]uint32, count), randomEntries(count), slices.Repeat([]int64{1e18}, cols)
		for e := range rows {
			rows[e] = uint32(count - 1 - e)
			for j, v := range src.Row(count - 1 - e) {
				want[j] = min(want[j], v+values[e])
			}
		}
		got := make([]int64, cols)
		if Combine(Best(), got, &src, rows, values, -7, -7); !slices.Equal(got, want) {
			t.Errorf("%d rows of %d entries: wrong result", count, cols)
		}
	}
}

func TestManyLines(t *testing.T) {
	const count = maxCallLines + 3
	vector, arena := Bytes(randomEntries(count*LineWords)), make([]uint64, 2*count*LineWords)
	slots, outputs := make([]Slot, count+SlotsAhead), make([]Output, count+OutputsAhead)
	for i := range uint32(count) {
		slots[i] = Slot{Line: i * LineWords, Offset: i * 8 * LineWords}
		outputs[i] = Output{Dst: (count + i) * LineWords, Src: i * LineWords, Weight: i % 3, Onward: i % 5}
	}
	LoadLines(Best(), arena, vector, slots)
	stored := make([]uint8, len(vector))
	if StoreLines(Best(), arena, stored, slots, 8*LineWords); !slices.Equal(stored, vector) {
		t.Error("the lines that were stored are not those that were loaded")
	}
	var tally, wantTally Tally
	wantArena := slices.Clone(arena)
	Finish[uint8](Best(), arena, outputs, &tally)
	finishGo[uint8](wantArena, outputs[:count], &wantTally)
	if tally != wantTally || !slices.Equal(arena, wantArena) {
		t.Error("Finish differs from the Go loop")
	}
}
