package checkpoint_test

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/checkpoint"
)

// fixture returns the job of the file in testdata, and that file. It is of
// version 1, and must stay as it is. The job is 64 cycles and 3 dead ends.
func fixture() (job, string) {
	var arcs []minplus.Entry
	for i := range 128 {
		arcs = append(arcs, minplus.Entry{Row: i, Col: i ^ 1, Value: int16(i%2*7 - 5)})
	}
	return jobOf(131, append(arcs, minplus.Entry{Row: 128, Col: 129})), string(must(os.ReadFile("testdata/version1.stripes")))
}

func directoryOf(t *testing.T, files ...string) string {
	dir := t.TempDir()
	for i, text := range files {
		succeed(t, os.WriteFile(filepath.Join(dir, fmt.Sprint(i, ".stripes")), []byte(text), 0o666))
	}
	return dir
}

// sealed makes a record as docs/cluster.md describes it.
func intact(file, text string) string {
	key, _, _ := strings.Cut(file, ` "`)
	tag := sha256.Sum256([]byte(key))
	text = fmt.Sprintf("%s %x", text, tag[:8])
	sum := sha256.Sum256([]byte(text))
	return fmt.Sprintf("%s %x\n", text, sum[:8])
}

func TestVersion1IsReadAndWritten(t *testing.T) {
	j, file := fixture()
	for _, copied := range []string{file, strings.ReplaceAll(file, "\n", "\r\n"), file + file} {
		dir := directoryOf(t, copied)
		for _, name := range []string{"notes.txt", "._0.stripes"} {
			succeed(t, os.WriteFile(filepath.Join(dir, name), []byte("not ours"), 0o666))
		}
		if damage := j.open(dir).Damage(); j.finish(t, dir) != 0 || damage != nil {
			t.Errorf("stripes were lost: %v", damage)
		}
	}
	dir := t.TempDir()
	j.finish(t, dir)
	header, _, _ := strings.Cut(file, "\n")
	for _, written := range contents(dir) {
		if !strings.HasPrefix(written, header+"\n") {
			t.Errorf("the header has changed:\n%s", written)
		}
	}
}

func TestEveryTruncationLosesOnlyTheEnd(t *testing.T) {
	j, file := fixture()
	dir := t.TempDir()
	for length := range len(file) {
		succeed(t, os.WriteFile(filepath.Join(dir, "0.stripes"), []byte(file[:length]), 0o666))
		store := j.open(dir)
		torn := length > 0 && file[length-1] != '\n' && file[length] != '\n'
		if done, _ := store.Done(all); done != max(0, strings.Count(file[:length+1], "\n")-1) || torn != (len(store.Damage()) > 0) {
			t.Fatalf("cut at %d: %d stripes, and %v", length, done, store.Damage())
		}
	}
}

func TestEveryAlteredByteIsNoticed(t *testing.T) {
	j, file := fixture()
	dir := t.TempDir()
	for at := range len(file) {
		for _, bit := range []byte{1, 2, 32} {
			altered := []byte(file)
			altered[at] ^= bit
			succeed(t, os.WriteFile(filepath.Join(dir, "0.stripes"), altered, 0o666))
			store, err := checkpoint.Open(dir, j.problem)
			if at == len("minplus-checkpoint ") && altered[at] == '3' && errors.Is(err, checkpoint.ErrMismatch) {
				continue // what claims to be newer is never second-guessed
			}
			succeed(t, err)
			lost := 1
			switch inHeader := at <= strings.Index(file, "\n"); {
			case inHeader && file[at] != '\n':
				lost = 0
			case !inHeader && file[at] == '\n' && at < len(file)-1:
				lost = 2
			}
			if done, total := store.Done(all); done != total-lost || len(store.Damage()) != 1 {
				t.Fatalf("byte %d, bit %d: %d of %d stripes, and %v", at, bit, done, total, store.Damage())
			}
		}
	}
}

func TestDamageIsComputedAgain(t *testing.T) {
	j, random, dir := newJob(3, 6), rand.New(rand.NewPCG(3, 3)), t.TempDir()
	j.finish(t, dir)
	recomputed := 0
	for range 40 {
		for _, entry := range must(os.ReadDir(dir)) {
			path := filepath.Join(dir, entry.Name())
			data := must(os.ReadFile(path))
			from := random.IntN(len(data) + 1)
			to := min(len(data), from+random.IntN(300))
			switch random.IntN(3) {
			case 0:
				data = data[:from]
			case 1:
				clear(data[from:to])
			case 2:
				data = slices.Delete(data, max(from, min(to, len("minplus-checkpoint 1 "))), to)
			}
			succeed(t, os.WriteFile(path, data, 0o666))
		}
		recomputed += j.finish(t, dir)
	}
	if recomputed < 40 {
		t.Errorf("only %d stripes were lost", recomputed)
	}
}

func TestAnotherProblemIsRefusedEvenWithoutItsHeader(t *testing.T) {
	_, file := fixture()
	_, headless, _ := strings.Cut(file, "\n")
	if _, err := checkpoint.Open(directoryOf(t, headless), newJob(1, 3).problem); !errors.Is(err, checkpoint.ErrMismatch) {
		t.Errorf("got %v", err)
	}
}

func TestDamagedLinesAreCounted(t *testing.T) {
	j, file := fixture()
	if damage := fmt.Sprint(j.open(directoryOf(t, "a\nb\n"+file+"c\n")).Damage()); !strings.Contains(damage, "line 1 and 2 more") {
		t.Errorf("got %s", damage)
	}
}

func TestNonsenseWithTheRightChecksum(t *testing.T) {
	j, file := fixture()
	for _, text := range []string{"3 1 1 0 inf inf", "-1 1 1 0 inf inf", "0 0 2 0 inf inf", "0 2 0 0 inf inf", "0 1 1 0 inf", "0 1 1 0 1 2", "0 1 1 x inf inf", "0"} {
		if store := j.open(directoryOf(t, file, intact(file, text))); len(store.Damage()) != 1 {
			t.Errorf("%q was taken", text)
		}
	}
	if _, err := checkpoint.Open(directoryOf(t, file, intact(file, "0 1 2 -3 0:0 inf -4:0")), j.problem); !strings.Contains(fmt.Sprint(err), "disagree on stripe 0") {
		t.Errorf("two different results for a stripe: got %v", err)
	}
}

func FuzzOpen(f *testing.F) {
	j, file := fixture()
	header, _, _ := strings.Cut(file, "\n")
	f.Add(file, "2 2 1 inf 0:128 inf inf")
	f.Add(header, "0 1 1 9223372036854775806 -1:0 1:1")
	f.Fuzz(func(t *testing.T, raw, record string) {
		if store, err := checkpoint.Open(directoryOf(t, raw, intact(file, record)), j.problem); err == nil {
			done, total := store.Done(all)
			if _, err := store.Result(0); (done < total) != errors.Is(err, checkpoint.ErrIncomplete) {
				t.Errorf("%d of %d stripes: %v", done, total, err)
			}
		}
	})
}
