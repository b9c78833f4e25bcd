package domination_test

import (
	"errors"
	"math"
	"regexp"
	"testing"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/memory"
)

func TestARefusalNamesTheProblemOneCauseAndWhatWouldFit(t *testing.T) {
	if math.MaxInt == math.MaxInt32 || memory.Check(2e9) != nil || memory.Check(1e12) == nil {
		t.Skip("the cases are for a 64-bit machine with between 2 GB and 1 TB free")
	}
	const (
		time = ` \((roughly \d+ (s|min|h|days)|under a second)( at best)?\)`
		lack = `: not enough memory: `
		size = `needs [\d.]+ TB, and [\d.]+ GB is available`
	)
	dense, crowded := domination.Options{Method: domination.Dense}, swept
	crowded.Backend = must(cpu.New(cpu.Options{Threads: 25000}))
	rule := domination.TotalDomination()
	for _, c := range []struct {
		p    domination.Problem
		n    int64
		opts domination.Options
		want string
	}{
		{domination.Problem{Rule: rule, M: 100}, 100, auto, `γt\(P_100 □ C_100\)` + lack + `[^:;]* shorter side; it would fit with m up to \d+` + time},
		{domination.Problem{Rule: rule, Graph: domination.Grid, M: 1000}, 31, auto, `γt\(P_1000 □ P_31\)` + lack + size + `; it would fit with m up to \d+` + time},
		{domination.Problem{M: 30}, 99, dense, `γ2\(P_30 □ C_99\)` + lack + `needs more than 1 PB; a proof answers it with method auto`},
		{domination.Problem{M: 16}, 99, dense, `γ2\(P_16 □ C_99\)` + lack + size + `; it would fit with method prune` + time},
		{domination.Problem{M: 14}, 99, crowded, `γ2\(P_14 □ C_99\)` + lack + size + `; it would fit on \d+ threads` + time + `, or with method prune` + time},
	} {
		_, err := domination.Value(t.Context(), c.p, c.n, c.opts)
		if !errors.Is(err, minplus.ErrMemory) || !regexp.MustCompile(`^`+c.want+`$`).MatchString(err.Error()) {
			t.Errorf("got %q, want %q", err, c.want)
		}
	}
}
