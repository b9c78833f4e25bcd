package main

import (
	"os/exec"
	"testing"
)

func TestShellReadsQuotedWordsBack(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("no POSIX shell")
	}
	for _, word := range []string{"", "plain", "-m=3", "two words", "it's", `"\`, "$HOME", "~", "*", "a;b", "a\nb", "#", "∞"} {
		out, err := exec.Command("sh", "-c", `printf '[%s]' `+shellQuote(word)).Output()
		if err != nil || string(out) != "["+word+"]" {
			t.Errorf("%q, quoted as %s, reads as %s (error %v)", word, shellQuote(word), out, err)
		}
	}
}
