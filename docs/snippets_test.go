package docs_test

import (
	"fmt"
	"go/scanner"
	"go/token"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// The Go blocks of a page become one program, in a module outside ours:
//
//   - Blocks of statements form the body of a function that has a ctx and returns
//     an error. Each is in a scope nested in the one before, so it may use or
//     redeclare earlier variables.
//   - A block that starts with func, type or package stands at the top level.
//     If it has a function main, that is called.
//   - Imports are added.
//   - A comment after a call of fmt.Print, Printf or Println is what the call must print.

const module = "github.com/tropical/tropical"

// needsGPU lists the pages whose Go blocks are compiled but not run.
var needsGPU = []string{"cuda"}

var outsidePackages = strings.Fields(`bufio bytes cmp context encoding/json errors fmt io iter log maps math math/big
	math/rand/v2 net/http os runtime/debug slices strconv strings sync sync/atomic testing time
	gonum.org/v1/gonum/mat gonum.org/v1/gonum/graph/simple`)

var (
	topLevel     = regexp.MustCompile(`^(?:\s*//.*\n)*(?:func|type|package) `)
	fileHeader   = regexp.MustCompile(`(?m)^(?:package main|import \([^)]*\)|import ".*")$`)
	checkedPrint = regexp.MustCompile(`(?m)^(\s*)fmt\.Print(ln|f|)\((.*)\) +// (.*)$`)
)

// pageSource takes the imports, the declarations and the statements.
const pageSource = `package main

import (
%s)

func expectOutput(want, got string) {
	if strings.TrimSpace(got) != want {
		panic(fmt.Sprintf("prints %%q; the manual has %%q", got, want))
	}
}

%s

func main() {
	if err := runPage(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func runPage(ctx context.Context) error {
%s
	return nil
}
`

// runSnippets builds the Go blocks of a page, and runs them in dir.
func runSnippets(t *testing.T, p page, dir string) {
	if len(p.blocksIn("go")) == 0 {
		return
	}
	root, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	build := t.TempDir()
	for name, text := range map[string]string{"go.mod": "module snippets\n\ngo 1.26.0\n", "main.go": source(p, importable(t))} {
		if err := os.WriteFile(filepath.Join(build, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	goCommand(t, build, "work", "init", ".", root)
	// Each program compiles its own instances of the generic code; optimising them takes too long.
	goCommand(t, build, "build", "-gcflags=-N -l -dwarf=false", "-ldflags=-s -w")
	if slices.Contains(needsGPU, p.name()) {
		return
	}
	cmd := exec.Command(filepath.Join(build, "snippets"))
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("the Go blocks of %s: %v\n%s", p.path, err, out)
	}
}

// importable returns the import path for each package name that a block may use.
func importable(t *testing.T) map[string]string {
	paths := map[string]string{}
	for _, p := range outsidePackages {
		paths[path.Base(strings.TrimSuffix(p, "/v2"))] = p
	}
	for _, pattern := range []string{"minplus", "minplus/*", "minplus/wide/*", "domination", "domination/*"} {
		files, err := filepath.Glob("../" + pattern + "/*.go")
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range files {
			dir := path.Dir(filepath.ToSlash(file))
			paths[path.Base(dir)] = module + strings.TrimPrefix(dir, "..")
		}
	}
	return paths
}

func source(p page, importPaths map[string]string) string {
	var declarations, statements, closingBraces string
	for _, b := range p.blocksIn("go") {
		code := strings.Join(b.lines, "\n") + "\n"
		isTopLevel := topLevel.MatchString(code)
		code = fileHeader.ReplaceAllStringFunc(code, func(header string) string {
			return strings.Repeat("\n", strings.Count(header, "\n")) // keeps the line numbers
		})
		code = checkedPrint.ReplaceAllStringFunc(code, func(line string) string {
			m := checkedPrint.FindStringSubmatch(line)
			return fmt.Sprintf("%sexpectOutput(%q, fmt.Sprint%s(%s))", m[1], m[4], m[2], m[3])
		})
		code = fmt.Sprintf("//line %s:%d\n%s", filepath.Base(p.path), b.firstLine, code)
		if !isTopLevel {
			statements += "{\n" + code
			closingBraces += "}\n"
			continue
		}
		if name := fmt.Sprint("main", b.firstLine, "()"); strings.Contains(code, "func main()") {
			code = strings.Replace(code, "func main()", "func "+name, 1)
			statements += name + "\n"
		}
		declarations += code
	}
	statements += closingBraces
	var imports string
	for _, name := range qualifiers(fmt.Sprintf(pageSource, "", declarations, statements)) {
		if importPath, ok := importPaths[name]; ok {
			imports += fmt.Sprintf("%q\n", importPath)
		}
	}
	return fmt.Sprintf(pageSource, imports, declarations, statements)
}

// qualifiers returns, once each, the names x that start an expression x.y in the code.
func qualifiers(code string) []string {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(code)), []byte(code), nil, 0)
	var names []string
	var previous token.Token
	var name string // the previous token, if that is an identifier that does not follow a period
	for {
		_, current, text := s.Scan()
		if current == token.EOF {
			slices.Sort(names)
			return slices.Compact(names)
		}
		if current == token.PERIOD && name != "" {
			names = append(names, name)
		}
		name = ""
		if current == token.IDENT && previous != token.PERIOD {
			name = text
		}
		previous = current
	}
}
