package checkpoint

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/sweep"
)

func (s *Store) readAll() error {
	entries, err := os.ReadDir(s.dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("cannot read the checkpoint: %w", err)
	}
	for _, entry := range entries {
		// macOS copies files together with hidden ones of the same extension.
		if name := entry.Name(); filepath.Ext(name) == extension && name[0] != '.' {
			path := filepath.Join(s.dir, name)
			contents, err := readRegular(path)
			if err != nil {
				return fmt.Errorf("cannot read the checkpoint: %w", err)
			}
			if err := s.load(path, contents); err != nil {
				return err
			}
		}
	}
	return nil
}

func readRegular(path string) (string, error) {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return "", err
	}
	const copies = 4 // as bytes, as text and as stripes
	if err := memory.Check(copies * float64(info.Size())); err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	contents, err := os.ReadFile(path)
	return string(contents), err
}

// load takes the sound records of a file. They do not need its header to be
// sound too, since their tags tell which problem they are of.
func (s *Store) load(path, contents string) error {
	number, damaged, firstDamaged := 0, 0, 0
	for line := range strings.Lines(contents) {
		number++
		sound, err := s.loadLine(path, strings.TrimRight(line, "\r\n"))
		if err != nil {
			return err
		}
		if !sound {
			if damaged++; damaged == 1 {
				firstDamaged = number
			}
		}
	}
	switch {
	case damaged == 1:
		s.damage = append(s.damage, fmt.Errorf("%s: line %d is damaged and is ignored", path, firstDamaged))
	case damaged > 1:
		s.damage = append(s.damage, fmt.Errorf("%s: line %d and %d more are damaged and are ignored", path, firstDamaged, damaged-1))
	}
	return nil
}

// loadLine reports whether a line is sound, and fails if it is of another problem.
func (s *Store) loadLine(path, line string) (sound bool, err error) {
	claimed := versionOf(line)
	if claimed > version {
		return false, fmt.Errorf("%w: %s has format version %d, newer than this program's %d", ErrMismatch, path, claimed, version)
	}
	switch text, sound := unseal(line); {
	case !sound:
		return false, nil
	case claimed == version:
		return true, s.checkHeader(path, text)
	default:
		return s.loadRecord(path, text)
	}
}

func (s *Store) checkHeader(path, header string) error {
	switch name := nameIn(header); {
	case strings.HasPrefix(header, s.problem.key()+" "):
		return nil
	case name == s.problem.Name:
		return fmt.Errorf("%w: %s is of another problem that is also called %q: its matrix or the order of its states differs", ErrMismatch, path, name)
	default:
		return fmt.Errorf("%w: %s is of another problem, %q and not %q", ErrMismatch, path, name, s.problem.Name)
	}
}

func (s *Store) loadRecord(path, text string) (sound bool, err error) {
	text, tag := cutLast(text)
	stripe, sound := parseStripe(text)
	if sound && tag != s.tag {
		return false, fmt.Errorf("%w: %s has stripes of another problem than %q", ErrMismatch, path, s.problem.Name)
	}
	if !sound || stripe.Index >= s.problem.Stripes {
		return false, nil
	}
	if other, twice := s.records[stripe.Index]; twice && !agree(stripe, other.Stripe) {
		return false, fmt.Errorf("checkpoint: %s and %s disagree on stripe %d, so one was computed wrongly; remove both files to compute them again",
			other.path, path, stripe.Index)
	}
	s.records[stripe.Index] = record{stripe, path}
	return true, nil
}

// agree compares two computations of a stripe, which may differ in N0.
func agree(a, b sweep.Stripe) bool {
	n := min(len(a.Traces), len(b.Traces))
	return a.A == b.A && a.B == b.B && a.Vanishes == b.Vanishes &&
		slices.Equal(a.Traces[:n], b.Traces[:n]) && slices.Equal(a.TraceRows[:n], b.TraceRows[:n])
}
