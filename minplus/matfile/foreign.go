package matfile

import (
	"regexp"
	"strings"
)

// foreignBinary describes the binary files that are most often brought by mistake.
func foreignBinary(start string) string {
	for magic, description := range map[string]string{
		"\xd0\xcf\x11\xe0": "an Excel .xls workbook; save the sheet as CSV",
		"MATLAB 5.0 MAT":   "a MATLAB .mat file; save the matrix with writematrix",
		"MATLAB 7.3 MAT":   "a MATLAB .mat file; save the matrix with writematrix",
		"\x89HDF":          "an HDF5 file; save one matrix as .npy or CSV",
		"PAR1\x15":         "a Parquet file; save the table as CSV",
		"ARROW1\x00":       "an Arrow or Feather file; save the table as CSV",
		"\x80\x04\x95":     "a Python pickle; save the matrix as .npy or CSV",
		"\x80\x05\x95":     "a Python pickle; save the matrix as .npy or CSV",
		"\xfd7zXZ":         "compressed with xz; decompress it first",
		"\x28\xb5\x2f\xfd": "compressed with zstd; decompress it first",
		"BZh9":             "compressed with bzip2; decompress it first",
	} {
		if strings.HasPrefix(start, magic) {
			return description
		}
	}
	return ""
}

// foreignTexts are known by one of their first lines.
var foreignTexts = []struct {
	mark        *regexp.Regexp
	firstOnly   bool
	description string
}{
	{regexp.MustCompile(`^\s*(EDGE_WEIGHT_(TYPE|FORMAT)\s*:|(NODE_COORD|EDGE_WEIGHT)_SECTION\b|TYPE\s*:\s*(A?TSP|CVRP|SOP|HCP|TOUR)\b)`), false,
		"a TSPLIB file, which is not read; save the full matrix as text or CSV"},
	{regexp.MustCompile(`^\s*\[\s*\[`), true,
		"JSON or a nested list, which is not read; remove the brackets and put each row on a line"},
	{regexp.MustCompile(`^\s*(\{\s*("|$)|\[\s*(\{|$)|\[[-\d\s.,]+\]\s*$)`), true,
		"JSON, which is not read; save the matrix or the edge list as CSV"},
	{regexp.MustCompile(`(?i)^\s*<(\?xml|graphml|gexf|!doctype|html|table)`), true,
		"XML or HTML (such as GraphML or GEXF), which is not read; save an edge list as CSV"},
	{regexp.MustCompile(`^\s*graph\s*\[`), false,
		"a GML file, which is not read; save an edge list as CSV"},
	{regexp.MustCompile(`^\s*(strict\s+)?(di)?graph\b[^,;]*\{`), true,
		"a Graphviz DOT file, which is not read; save an edge list as CSV"},
	{regexp.MustCompile(`(?i)^\s*\*vertices\s+\d`), false,
		"a Pajek file, which is not read; save an edge list as CSV"},
	{regexp.MustCompile(`^version https://git-lfs`), true,
		"a Git LFS pointer, not the file itself; fetch that with git lfs pull"},
}

// otherFormat names a text format that we do not read.
func (d *detector) otherFormat() (layout, *Error) {
	const linesSearched, bytesSearched = 12, 200
	if d.Header != nil && d.RowLabels != nil {
		return nil, nil
	}
	for i, l := range d.content[:min(len(d.content), linesSearched)] {
		for _, format := range foreignTexts {
			if (i == 0 || !format.firstOnly) && format.mark.Match(l.text[:min(len(l.text), bytesSearched)]) {
				return nil, l.place(errorf("this is %s", format.description))
			}
		}
	}
	return nil, nil
}
