package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

const (
	pageName  = "performance.md"
	beginMark = "<!-- peers:begin -->"
	endMark   = "<!-- peers:end -->"
)

// readPage returns the text of the page on either side of the generated part.
func readPage(dir string) (before, after string, err error) {
	path := filepath.Join(dir, pageName)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return "# Performance\n\n", "\n", nil
	}
	if err != nil {
		return "", "", err
	}
	before, rest, _ := strings.Cut(string(text), beginMark)
	_, after, found := strings.Cut(rest, endMark)
	if !found {
		return "", "", fmt.Errorf("%s needs %s and then %s, to hold the tables", path, beginMark, endMark)
	}
	return before, after, nil
}

// write puts the plots under dir, and the tables between the page's marks.
func (r *results) write(dir string) error {
	before, after, err := readPage(dir)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Join(dir, "img"), 0o755); err != nil {
		return err
	}
	for _, p := range r.plots() {
		if err := os.WriteFile(filepath.Join(dir, "img", p.file), []byte(p.svg()), 0o644); err != nil {
			return err
		}
	}
	// The page has text that cannot be generated again, so it is replaced whole.
	path := filepath.Join(dir, pageName)
	if err := os.WriteFile(path+".new", []byte(before+beginMark+"\n\n"+r.markdown()+endMark+after), 0o644); err != nil {
		return err
	}
	return os.Rename(path+".new", path)
}
