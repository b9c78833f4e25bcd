package main

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// checkWritable catches a mistyped path before the work and not after it.
func checkWritable(path string) error {
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return fmt.Errorf("cannot write %s: there is no directory %s", path, filepath.Dir(path))
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return fmt.Errorf("cannot write %s: it is a directory", path)
	}
	return nil
}

// replaceFile keeps an old file whole unless the new one is. Links, pipes and
// devices are written through.
func replaceFile(path string, write func(io.Writer) error) error {
	target := path + ".partial-" + rand.Text()
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		target = path
	}
	file, err := os.Create(target)
	if err != nil {
		return err
	}
	if err = cmp.Or(write(file), file.Close()); target == path {
		return err
	}
	defer os.Remove(target)
	if err != nil {
		return err
	}
	return os.Rename(target, path)
}
