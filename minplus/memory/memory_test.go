package memory

import (
	"errors"
	"strings"
	"testing"
)

func TestCheck(t *testing.T) {
	if err := Check(1e6); err != nil {
		t.Errorf("1 MB refused: %v", err)
	}
	if err := Check(2.5e18); !errors.Is(err, ErrTooLarge) || !strings.Contains(err.Error(), "2.5 EB") {
		t.Errorf("2.5 EB: got %v", err)
	}
}

func forcedCollections() float64 { return readMetric("/gc/cycles/forced:gc-cycles") }

func TestNoCollectionIsForcedUnlessItCanHelp(t *testing.T) {
	before := forcedCollections()
	for _, bytes := range []float64{1e6, alwaysFits + 1, 2.5e18} {
		if fits, err := Fits(bytes), Check(bytes); fits != (bytes < 1e9) || fits != (err == nil) {
			t.Errorf("%s: Fits gives %v, and Check %v", Format(bytes), fits, err)
		}
	}
	if forced := forcedCollections() - before; forced != 0 {
		t.Errorf("%v collections were forced", forced)
	}
}

func TestFormat(t *testing.T) {
	for bytes, want := range map[float64]string{0: "0 B", 999.9: "1 kB", 1.5e9: "1.5 GB", 146.8e6: "147 MB", 2.21e26: "over 999 EB"} {
		if got := Format(bytes); got != want {
			t.Errorf("Format(%g) = %q, want %q", bytes, got, want)
		}
	}
}
