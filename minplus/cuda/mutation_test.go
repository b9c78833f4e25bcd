//go:build cuda && standin

package cuda

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/cuda/internal/kernel"
	"github.com/tropical/tropical/minplus/cuda/internal/standin"
	"github.com/tropical/tropical/minplus/raw"
)

// withPTX opens a device on other code. If Open's check accepts that, it calls use.
func withPTX(d Device, ptx string, use func(*Backend)) error {
	ptxFor = func(int) string { return ptx }
	defer func() { ptxFor = kernel.PTX }()
	violations := standin.Count("violations")
	defer func() { brokenOnPurpose += standin.Count("violations") - violations }()
	be, err := open([]Device{d}, 0)
	if err == nil {
		use(be)
		_ = be.Close() // it fails after a fault, which use has reported
	}
	return err
}

var (
	extreme    = regexp.MustCompile(`^(?:min|max)\.\w+ (\S+), (\S+), (\S+);`)
	halfSelect = regexp.MustCompile(`^lop3\.b32 (\S+), \S+, (\S+), (\S+), 0xCA;`) // the minimum of sm_70
	atomic     = regexp.MustCompile(`^atom\.global\.(?:min|max)`)
	constant   = regexp.MustCompile(`, (-?\d+|0x[0-9A-F]+)[,;]`)
	comparison = regexp.MustCompile(`^setp?\.(\w\w)\.`)
	offset     = regexp.MustCompile(`^(?:ld|st)\.(?:global|shared).*\[%\w+(\+-?\d+|)\]`)
	position   = regexp.MustCompile(`%(n?ctaid|n?tid)\.x`)
)

// brokenMinima returns the ways to break a line that takes a minimum or a maximum:
// it ignores one operand, or the other.
func brokenMinima(line string) []string {
	if atomic.MatchString(line) {
		return []string{""}
	}
	operands := extreme.FindStringSubmatch(line)
	if operands == nil {
		operands = halfSelect.FindStringSubmatch(line)
	}
	if operands == nil {
		return nil
	}
	return []string{fmt.Sprintf("mov.b32 %s, %s;", operands[1], operands[2]), fmt.Sprintf("mov.b32 %s, %s;", operands[1], operands[3])}
}

// replacing returns a line with the first group of each match replaced in turn, by each
// of its variants.
func replacing(line string, pattern *regexp.Regexp, variants func(old string) []string) (lines []string) {
	for _, at := range pattern.FindAllStringSubmatchIndex(line, -1) {
		for _, variant := range variants(line[at[2]:at[3]]) {
			lines = append(lines, line[:at[2]]+variant+line[at[3]:])
		}
	}
	return lines
}

// changedConstants moves each constant up and down by 1. It also moves one that looks
// like an entry in the upper half of a word by 1 there.
func changedConstants(line string) []string {
	return replacing(line, constant, func(old string) []string {
		n, _ := strconv.ParseInt(old, 0, 64)
		variants := []string{fmt.Sprint(n + 1), fmt.Sprint(n - 1)}
		if n>>16 == raw.Inf {
			variants = append(variants, fmt.Sprint(n-1<<16))
		}
		return variants
	})
}

// changedComparisons negates each comparison, and makes an inequality strict or not.
func changedComparisons(line string) []string {
	variants := map[string][]string{"eq": {"ne"}, "ne": {"eq"}, "lt": {"ge", "le"}, "le": {"gt", "lt"}, "gt": {"le", "ge"}, "ge": {"lt", "gt"}}
	return replacing(line, comparison, func(old string) []string { return variants[old] })
}

// changedIndices moves each access by one vector, and confuses the numbers of the thread
// and the block, or their counts.
func changedIndices(line string) []string {
	confused := map[string]string{"tid": "ctaid", "ctaid": "tid", "ntid": "nctaid", "nctaid": "ntid"}
	return append(replacing(line, position, func(old string) []string { return []string{confused[old]} }),
		replacing(line, offset, func(old string) []string {
			n, _ := strconv.Atoi(old)
			return []string{fmt.Sprint("+", n+16)}
		})...)
}

// Open must refuse every broken minimum. Another mutant may be harmless, as ≤ for < is in
// a minimum, so one that Open accepts must instead pass random trials that share no code
// with Open's.
//
// All mutants take about five minutes for each PTX. MUTANTS=all tries them, and MUTANTS=N every N-th. The
// default step has no factor in common with the kernels' unrolling.
func TestOpenRefusesMutants(t *testing.T) {
	step, err := strconv.Atoi(strings.Replace(os.Getenv("MUTANTS"), "all", "1", 1))
	if err != nil || step < 1 {
		step = 83
	}
	for kind, mutants := range map[string]func(string) []string{
		"minima": brokenMinima, "constants": changedConstants, "comparisons": changedComparisons, "indices": changedIndices,
	} {
		for _, d := range usableDevices(t) {
			t.Run(fmt.Sprintf("%s/sm_%d", kind, d.capability()), func(t *testing.T) { tryMutants(t, d, mutants, step, kind != "minima") })
		}
	}
}

func tryMutants(t *testing.T, d Device, mutants func(line string) []string, step int, mayBeHarmless bool) {
	lines := strings.Split(kernel.PTX(d.capability()), "\n")
	name, seen, tried, accepted := "", 0, 0, 0
	for i, line := range lines {
		if entry, ok := strings.CutPrefix(line, ".visible .entry "); ok {
			name = strings.TrimSuffix(entry, "(")
		}
		for _, mutant := range mutants(line) {
			if seen++; seen%step != 0 {
				continue
			}
			tried++
			broken := slices.Clone(lines)
			broken[i] = mutant
			where := fmt.Sprintf("line %d, in %s: %s became %q", i+1, name, line, mutant)
			err := withPTX(d, strings.Join(broken, "\n"), func(be *Backend) {
				accepted++
				if err := randomTrials(t.Context(), be); err != nil || !mayBeHarmless {
					t.Errorf("%s, and Open accepted it (%v)", where, err)
				} else {
					t.Logf("accepted, and passes: %s", where)
				}
			})
			if _, fault := errors.AsType[*DriverError](err); err != nil && !fault && !errors.Is(err, errWrongResult) {
				t.Errorf("%s, and Open gave %v", where, err)
			}
		}
	}
	t.Logf("%d mutants of %d tried, and %d accepted", tried, seen, accepted)
	const least, leastMinima = 100, 2 * 2 * 512 // two kernels with 512 minima each
	if seen < least || (!mayBeHarmless && seen < leastMinima) {
		t.Errorf("there are only %d mutants", seen)
	}
}

// randomTrials compares products and periods with the CPU's. The matrices have random
// shapes and densities, and their entries crowd at the ends of random ranges.
func randomTrials(ctx context.Context, be *Backend) error {
	random := rand.New(rand.NewPCG(25, 25))
	matrix := func(rows, cols, low, high int) *minplus.Matrix {
		m, sparseness := minplus.New(rows, cols), 1+random.IntN(6)
		for i := range rows {
			for j := random.IntN(sparseness); j < cols; j += 1 + random.IntN(sparseness) {
				m.Set(i, j, int16([]int{low, high, max(low, high-1), low + random.IntN(high-low+1)}[random.IntN(4)]))
			}
		}
		return m
	}
	ranges := [][4]int{ // of A and B
		{-9, 9, -9, 9}, {32000, 32766, -700, 0}, {-700, 0, 32000, 32766}, {-32768, -32000, 0, 700}, {0, 700, -32768, -32000},
		{-32768, 32766, 0, 0}, {0, 0, -32768, 32766}, {-16384, 16383, -16384, 16383}, {0, 32766, 0, 32766}, {-32768, 32766, -32768, 32766},
	}
	for n := range 3 * len(ranges) {
		r, rows, depth, cols := ranges[n%len(ranges)], 1+random.IntN(200), 1+random.IntN(3<<(n%4)), 1+random.IntN(300)
		if n%7 == 0 { // whole tiles
			rows, cols = kernel.TileRows*(1+n%2), kernel.NarrowCols*(2+n%3)
		}
		a, b, got := matrix(rows, depth, r[0], r[1]), matrix(depth, cols, r[2], r[3]), matrix(rows, cols, -32768, 32766)
		want, accumulate := got.Clone(), random.IntN(2) == 0
		wantErr := cpu.Loop{}.Product(ctx, want.Raw(), a.Raw(), b.Raw(), accumulate)
		err := be.Product(ctx, got.Raw(), a.Raw(), b.Raw(), accumulate)
		if fmt.Sprint(err) != fmt.Sprint(wantErr) || (err == nil && !got.Equal(want)) {
			return fmt.Errorf("product %d is wrong: got %w, want %w", n, err, wantErr)
		}
	}
	for _, r := range [][2]int{{-5, 5}, {8000, 8009}, {-16384, -16380}, {32760, 32766}} {
		n := 20 + random.IntN(60)
		a, opts := matrix(n, n, r[0], r[1]), minplus.PeriodOptions{MaxPower: 12}
		want, wantErr := minplus.FindPeriodContext(ctx, nil, a, opts)
		if got, err := minplus.FindPeriodContext(ctx, be, a, opts); fmt.Sprint(got, err) != fmt.Sprint(want, wantErr) {
			return fmt.Errorf("got the period %v (%w), want %v (%w)", got, err, want, wantErr)
		}
	}
	return nil
}

func TestOpenRefusesADeviceThatLosesWork(t *testing.T) {
	be := openOn(t, 0, severalDevices(t)...)
	for _, name := range []string{"productNarrow", "productWide", "finish", "summarize", "difference", "scale", "copy", "fill"} {
		spyOn(be).skip = name
		if err := be.selfCheck(t.Context()); !errors.Is(err, errWrongResult) {
			t.Errorf("without %s: got %v", name, err)
		}
	}
}

func TestDriverRefusesPTXOfTheWrongVersion(t *testing.T) {
	d := Device{Major: 9, Multiprocessors: 1}
	for version, want := range map[string]string{"8.1": "UnsupportedPtxVersion", "7.8": "InvalidPtx"} {
		expectResult(t, withPTX(d, strings.Replace(kernel.PTX(90), ".version 8.0", ".version "+version, 1), func(*Backend) {}), want)
	}
}

func TestDevicesShareByTheirMultiprocessors(t *testing.T) {
	be := openOn(t, 0, usableDevices(t)...)
	// An H100, an A100 and a V100 have 132, 108 and 80.
	if _, got := be.split(320 * kernel.TileRows); !slices.Equal(got, []int{0, 132 * kernel.TileRows, 240 * kernel.TileRows, 320 * kernel.TileRows}) {
		t.Errorf("the shares end at %v", got)
	}
}
