package checkpoint

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestProblemOfPrefersStripesAndSkipsWhatIsDamagedOrHidden(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "later")
	expect := func(want Problem, wantErr error) {
		t.Helper()
		if got, err := ProblemOf(dir); got != want || !errors.Is(err, wantErr) {
			t.Errorf("got %v (%v), want %v (%v)", got, err, want, wantErr)
		}
	}
	write := func(file, contents string) {
		t.Helper()
		if err := os.WriteFile(filepath.Join(dir, file), []byte(contents), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	swept := Problem{Name: `γ "2" of 3`, Digest: [32]byte{1, 31: 2}, Stripes: 12}
	pruned := Problem{Name: "pruned", Digest: [32]byte{3}}
	expect(Problem{}, nil)
	if err := os.MkdirAll(filepath.Join(dir, "a folder.stripes"), 0o777); err != nil {
		t.Fatal(err)
	}
	write(".hidden.stripes", withChecksum(swept.header(stripeFiles)))
	write("damaged.stripes", "x"+withChecksum(swept.header(stripeFiles)))
	write("headless.stripes", withChecksum("0 1 1 0 0:0 0:0 tag"))
	write("short digest.stripes", withChecksum(`minplus-checkpoint 1 01 12 "name"`))
	expect(Problem{}, nil)
	write("b.rows", withChecksum(pruned.header(rowFiles)))
	expect(pruned, nil)
	write("sound.stripes", withChecksum(swept.header(stripeFiles)))
	expect(swept, nil)
	write("newer.stripes", "minplus-checkpoint 2 …\n")
	expect(Problem{}, ErrMismatch)
}
