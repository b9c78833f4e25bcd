package domination

import (
	"math"
	"reflect"
	"testing"
)

// Tall grids keep few vectors or none, and compute one again to prove a repeat.
func TestAnOrbitFindsTheSamePeriodWhateverItKeeps(t *testing.T) {
	c, err := newCall(t.Context(), Problem{Rule: Domination(), Graph: Grid, M: 6}, 0, Options{})
	if err != nil {
		t.Fatal(err)
	}
	s, err := c.plan()
	if err != nil {
		t.Fatal(err)
	}
	want, err := s.densePathCosts(math.MaxInt64)
	if err != nil {
		t.Fatal(err)
	}
	for _, keep := range []int{0, 3, math.MaxInt} {
		o, err := s.follow(orbitSpec{s.space.Blank(), s.space.Finished(), math.MaxInt64, keep}, s.advance)
		if err != nil || !reflect.DeepEqual(&o.costs, want) || len(o.kept) > keep {
			t.Errorf("keeping %d: got %v (%v), want %v", keep, o.costs, err, want)
		}
	}
}
