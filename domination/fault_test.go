package domination

import (
	"errors"
	"testing"

	"github.com/tropical/tropical/domination/internal/proof"
)

// A built-in certificate that fails its check is passed over, but not if it contradicts itself.
//
// The planted fault is a rule that changes its mind. It is 2-domination, except while the
// checker writes out its table for the lower bound, when it is 3-domination.
func TestAContradictionReachesTheCaller(t *testing.T) {
	defer latest.Store(nil)
	for _, graph := range []Graph{Cylinder, Grid, Torus} {
		rule, calls, lieFrom := TwoDomination(), 0, 0
		rule.Labels[0].Needs = func(received int) bool {
			if calls++; lieFrom > 0 && calls > lieFrom {
				return received >= 3
			}
			return received >= 2
		}
		latest.Store(nil)
		file, err := loadCertificate(rule, graph, nil)
		if err != nil {
			t.Fatal(err)
		}
		calls = 0
		if _, err := proof.Validate(rule, file.parts[0].Certificate); err != nil {
			t.Fatal(err)
		}
		callsForSeeds := calls
		opts := Options{Report: func(s Status) {
			if s.Stage == "checking the certificate" {
				lieFrom = calls + callsForSeeds
			}
		}}
		_, _, boundsErr := Bounds(t.Context(), Problem{rule, graph, 99}, 99, opts)
		lieFrom = 0
		_, theoremErr := ProveOn(t.Context(), rule, graph, opts)
		if !errors.Is(boundsErr, proof.ErrContradiction) || !errors.Is(theoremErr, proof.ErrContradiction) {
			t.Errorf("%v: got %v and %v", graph, boundsErr, theoremErr)
		}
	}
}
