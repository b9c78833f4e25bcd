// The tests in this directory run the examples of the manual, so that they cannot go stale.
//
// Each page has an empty working directory. Its console blocks run there first
// (console_test.go), and then its Go blocks (snippets_test.go). Blocks of any
// other kind, such as sh, are not run.
package docs_test

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// page is a Markdown file of the manual.
type page struct {
	path   string
	prose  []string // the lines outside code blocks
	blocks []block
}

// block is a fenced code block.
type block struct {
	language  string
	firstLine int // the line of the page on which lines[0] stands
	lines     []string
}

func readPages(t *testing.T) []page {
	paths, err := filepath.Glob("*.md")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no pages: %v", err)
	}
	var pages []page
	for _, path := range append(paths, "../README.md") {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		p := page{path: path}
		var open *block
		for i, line := range strings.Split(strings.ReplaceAll(string(text), "\r\n", "\n"), "\n") {
			language, isFence := strings.CutPrefix(line, "```")
			switch {
			case isFence && open == nil:
				open = &block{language: language, firstLine: i + 2}
			case isFence:
				p.blocks = append(p.blocks, *open)
				open = nil
			case open != nil:
				open.lines = append(open.lines, line)
			default:
				p.prose = append(p.prose, line)
			}
		}
		pages = append(pages, p)
	}
	return pages
}

func (p page) name() string { return strings.TrimSuffix(filepath.Base(p.path), ".md") }

func (p page) blocksIn(language string) []block {
	var blocks []block
	for _, b := range p.blocks {
		if b.language == language {
			blocks = append(blocks, b)
		}
	}
	return blocks
}

func TestExamples(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("the console examples need bash")
	}
	dependOnSource(t)
	bin := t.TempDir()
	goCommand(t, "..", "build", "-ldflags=-s -w", "-o", bin, "./examples/tropical", "./examples/gamma", "./examples/certify")
	for _, p := range readPages(t) {
		t.Run(p.name(), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			runConsole(t, p, bin, dir)
			runSnippets(t, p, dir)
		})
	}
}

// dependOnSource looks at every source file. The go command notes which files a
// test looks at, and so will not reuse a cached result after one has changed.
func dependOnSource(t *testing.T) {
	for _, dir := range []string{"../minplus", "../domination", "../examples", "../internal"} {
		err := filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
			if err == nil {
				_, err = os.Stat(path)
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

func goCommand(t *testing.T, dir string, args ...string) {
	t.Helper()
	cmd := exec.Command("go", args...)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("go %s: %v\n%s", strings.Join(args, " "), err, out)
	}
}

var (
	link        = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`) // a colon would make it a URL
	inlineCode  = regexp.MustCompile("`[^`]*`")
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
)

func TestLinks(t *testing.T) {
	pages := readPages(t)
	headings := map[string]bool{} // by PATH#ANCHOR
	for _, p := range pages {
		for _, line := range p.prose {
			if strings.HasPrefix(line, "#") {
				title := notInAnchor.ReplaceAllString(strings.TrimLeft(line, "# "), "")
				headings[p.name()+".md#"+strings.ReplaceAll(strings.ToLower(title), " ", "-")] = true
			}
		}
	}
	for _, p := range pages {
		prose := inlineCode.ReplaceAllString(strings.Join(p.prose, "\n"), "")
		for _, match := range link.FindAllStringSubmatch(prose, -1) {
			target, anchor := p.path, match[2]
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(p.path), match[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", p.path, err)
			} else if anchor != "" && !headings[filepath.Base(target)+"#"+anchor] {
				t.Errorf("%s: %s has no heading #%s", p.path, target, anchor)
			}
		}
	}
}
