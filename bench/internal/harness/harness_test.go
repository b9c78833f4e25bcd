package harness

import (
	"errors"
	"reflect"
	"testing"
	"time"
)

func TestAlternateTakesTurnsWithinItsLimits(t *testing.T) {
	for budget, want := range map[time.Duration][][]float64{0: {{1, 3}, {2, 4}}, time.Hour: {{1, 3, 5}, {2, 4, 6}}} {
		calls := 0.0
		count := func() (float64, error) {
			calls++
			return calls, nil
		}
		if got, err := Alternate(2, 3, budget, count, count); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("within %v: got %v (%v), want %v", budget, got, err, want)
		}
	}
	failure := errors.New("the results differ")
	if _, err := Alternate(2, 3, 0, func() (float64, error) { return 0, failure }); !errors.Is(err, failure) {
		t.Errorf("got %v, want %v", err, failure)
	}
}

func TestDurationHasThreeDigits(t *testing.T) {
	for seconds, want := range map[float64]string{2.5e-7: "250 ns", 0.009996: "10.0 ms", 107: "107 s", 199: "3.32 min", 61767: "17.2 h"} {
		if got := Duration(seconds); got != want {
			t.Errorf("%g s: got %q, want %q", seconds, got, want)
		}
	}
}
