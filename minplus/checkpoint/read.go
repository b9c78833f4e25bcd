package checkpoint

import (
	"bufio"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/tropical/tropical/minplus/memory"
)

// directory reads the files of one kind that a directory holds for a problem.
type directory struct {
	dir     string
	kind    kind
	problem Problem
	tag     string // of the problem, which every record carries
	damage  []error
}

// loader parses the text of a record, and reports whether it is valid. It must keep the
// record only if sameProblem is true, which means that the record has the problem's tag.
type loader func(path, text string, sameProblem bool) (valid bool, err error)

// open reads the files. It fails if a file of either kind belongs to another problem.
func (d *directory) open(dir string, k kind, p Problem, load loader) error {
	switch {
	case dir == "":
		return errors.New("checkpoint: the directory has no name")
	case p.Digest == Problem{}.Digest:
		return errors.New("checkpoint: the problem has no digest; Identify gives one")
	}
	*d = directory{dir: dir, kind: k, problem: p, tag: p.tag(k)}
	return eachFile(dir, func(path string, found kind) error {
		if found != k {
			return d.checkOtherKind(path, found)
		}
		contents, err := readRegular(path)
		if err != nil {
			return fmt.Errorf("cannot read the checkpoint: %w", err)
		}
		return d.loadFile(path, contents, load)
	})
}

// eachFile visits the files of a checkpoint, which need not exist.
func eachFile(dir string, visit func(path string, k kind) error) error {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("cannot read the checkpoint: %w", err)
	}
	for _, entry := range entries {
		for _, k := range []kind{stripeFiles, rowFiles} {
			// Hidden files are skipped: macOS adds some, with the same extension, when it copies.
			if name := entry.Name(); filepath.Ext(name) == k.extension && name[0] != '.' {
				if err := visit(filepath.Join(dir, name), k); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// checkOtherKind fails if a file of the other kind belongs to another problem. A sweep and
// a pruning may number the same states differently, so it is enough that the names agree.
func (d *directory) checkOtherKind(path string, k kind) error {
	other, valid := parseHeader(firstLine(path), k)
	if !valid || other.Name == d.problem.Name || other.Digest == d.problem.Digest {
		return nil
	}
	return d.errOtherProblem(path, other.Name)
}

func (d *directory) errOtherProblem(path, name string) error {
	return fmt.Errorf("%w: %s is of another problem, %q and not %q", ErrMismatch, path, name, d.problem.Name)
}

// firstLine returns the first line of a regular file, or "" if it cannot be read.
func firstLine(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	lines := bufio.NewScanner(file)
	lines.Scan()
	return lines.Text()
}

// readRegular returns the contents of a regular file, or "" for anything else, such as a pipe.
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

// loadFile loads the valid records of a file. It does so even if the header is damaged,
// because each record's tag says which problem it belongs to.
func (d *directory) loadFile(path, contents string, load loader) error {
	number, damaged, firstDamaged := 0, 0, 0
	for line := range strings.Lines(contents) {
		number++
		valid, err := d.loadLine(path, strings.TrimRight(line, "\r\n"), load)
		if err != nil {
			return err
		}
		if !valid {
			if damaged++; damaged == 1 {
				firstDamaged = number
			}
		}
	}
	switch {
	case damaged == 1:
		d.damage = append(d.damage, fmt.Errorf("%s: line %d is damaged and is ignored", path, firstDamaged))
	case damaged > 1:
		d.damage = append(d.damage, fmt.Errorf("%s: line %d and %d more are damaged and are ignored", path, firstDamaged, damaged-1))
	}
	return nil
}

// loadLine reports whether a line is valid, and fails if it belongs to another problem.
func (d *directory) loadLine(path, line string, load loader) (valid bool, err error) {
	if err := d.kind.checkVersion(path, line); err != nil {
		return false, err
	}
	text, valid := verifyChecksum(line)
	if !valid {
		return false, nil
	}
	if d.kind.versionOf(line) == version {
		return true, d.checkHeader(path, text)
	}
	text, tag := cutLast(text)
	if valid, err = load(path, text, tag == d.tag); valid && tag != d.tag {
		return false, fmt.Errorf("%w: %s has %s of another problem than %q", ErrMismatch, path, d.kind.records, d.problem.Name)
	}
	return valid, err
}

func (d *directory) checkHeader(path, header string) error {
	switch name := nameIn(header); {
	case strings.HasPrefix(header, d.problem.key(d.kind)+" "):
		return nil
	case name == d.problem.Name:
		return fmt.Errorf("%w: %s is of another problem that is also called %q: its matrix or the order of its states differs", ErrMismatch, path, name)
	default:
		return d.errOtherProblem(path, name)
	}
}
