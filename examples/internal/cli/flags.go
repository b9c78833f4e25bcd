package cli

import (
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// NewFlagSet returns a set of flags that prints nothing. Its errors go to [Command.Reply].
func NewFlagSet() *flag.FlagSet {
	flags := flag.NewFlagSet("", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	return flags
}

// Choice returns the parser of a flag whose value is a key of allowed, in any
// letter case. It stores the key.
func Choice[V any](key *string, allowed map[string]V) func(string) error {
	return func(text string) error {
		*key = strings.ToLower(text)
		if _, ok := allowed[*key]; !ok {
			return fmt.Errorf("must be one of %s", Keys(allowed))
		}
		return nil
	}
}

// Keys lists the keys of a map for a message, in alphabetical order.
func Keys[V any](m map[string]V) string {
	return strings.Join(slices.Sorted(maps.Keys(m)), ", ")
}

// Path returns the parser of a flag whose value names a file or a directory, as kind
// says. It refuses a value that is empty or looks like a flag. An unset shell variable
// has that effect, and the mistake could cost a day's work.
func Path(path *string, kind string) func(string) error {
	return func(text string) error {
		if text == "" || text[0] == '-' {
			return fmt.Errorf("must be the name of a %s; put ./ before one that begins with -", kind)
		}
		*path = text
		return nil
	}
}

// CheckWritable catches a mistyped output path before the work, and not after it.
func CheckWritable(path string) error {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return fmt.Errorf("cannot write %s: it is a directory", path)
	}
	dir, _ := filepath.Split(path)
	if info, err := os.Stat(dir + "."); err != nil || !info.IsDir() {
		return fmt.Errorf("cannot write %s: there is no directory %s", path, filepath.Clean(dir))
	}
	return nil
}
