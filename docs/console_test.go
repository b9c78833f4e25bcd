package docs_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// runConsole runs the console blocks of a page in dir. A line that starts with
// "$ " is a command, and the lines below it are its output, in which … stands for
// any text. "$ cat FILE" introduces a file: if FILE is missing, it is created.
func runConsole(t *testing.T, p page, bin, dir string) {
	for _, b := range p.blocksIn("console") {
		for i := 0; i < len(b.lines); {
			line := b.firstLine + i
			command, isCommand := strings.CutPrefix(b.lines[i], "$ ")
			if !isCommand {
				t.Fatalf("%s:%d: output without a command", p.path, line)
			}
			var want string
			for i++; i < len(b.lines) && !strings.HasPrefix(b.lines[i], "$ "); i++ {
				if want == "" && strings.HasSuffix(command, `\`) {
					command += "\n" + b.lines[i]
				} else {
					want += b.lines[i] + "\n"
				}
			}
			createIfMissing(t, command, want, dir)
			if got := shell(command, bin, dir); !matches(got, want) {
				t.Errorf("%s:%d: %s\nprints:\n%sthe manual has:\n%s", p.path, line, command, got, want)
			}
		}
	}
}

func createIfMissing(t *testing.T, command, content, dir string) {
	words := strings.Fields(command)
	if len(words) != 2 || words[0] != "cat" {
		return
	}
	path := filepath.Join(dir, words[1])
	if _, err := os.Stat(path); err == nil {
		return
	}
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}

// progress matches the lines that a command adds when the machine is slow.
var progress = regexp.MustCompile(`(?m)^.*( so far| left)\n`)

// shell returns what a command prints, apart from its progress. A failure shows in that text.
func shell(command, bin, dir string) string {
	cmd := exec.Command("bash", "-c", strings.ReplaceAll(command, "go run ./examples/", ""))
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	out, err := cmd.CombinedOutput()
	if err != nil && len(out) == 0 {
		return err.Error() + "\n"
	}
	return progress.ReplaceAllString(string(out), "")
}

func matches(got, want string) bool {
	pattern := strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSpace(want)), "…", ".*")
	return regexp.MustCompile(`(?s)^` + pattern + `$`).MatchString(strings.TrimSpace(got))
}
