// Package shell writes words for the command lines that our programs suggest or run.
package shell

import (
	"regexp"
	"strings"
)

var plain = regexp.MustCompile(`^[\w+,./:@%-][\w+,./:@%=-]*$`)

// Quote returns word in a form that a POSIX shell reads as one argument with
// exactly that text. A word with no special character is returned unchanged.
func Quote(word string) string {
	if plain.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
