// Package matfile reads and writes matrices and graphs. It reads and writes text
// and CSV tables, NumPy's .npy and Matrix Market. It also reads edge lists, DIMACS,
// TNTP, PHYLIP and SciPy's .npz.
//
// For a [minplus.Matrix], whose entries are int16, use [ReadFile] and [WriteFile].
// For any other weights, use a [Table]. It also holds the names of the rows and
// columns (in a text file, its labels), and converts to a matrix of package wide:
//
//	t, err := matfile.ReadTableFile("roads.csv", matfile.Options{})
//	…
//	a, err := matfile.Dense[float64](t, 0) // or Sparse
//	…
//	d, err := wide.Closure(a)
//	…
//	result := matfile.NewTable(d, 0)
//	result.RowNames, result.ColNames = t.RowNames, t.ColNames
//	err = result.WriteFile(ctx, "distances.csv", matfile.Options{Labels: true})
//
// The format is detected from the contents, which may be compressed with gzip. So
// is the layout of a table, unless [Options] states it:
//
//	opts := matfile.Options{Header: new(true), RowLabels: new(1), Separator: ';'}
//
// A file that cannot be read, or could equally well be read in two ways, gives an
// [*Error] with the line and column. If one reading is likely but not certain, the
// [Table] has a warning in its Notes. Both name the options that would resolve the
// problem. The project's docs/files.md gives the rules in full.
//
// Reading takes no context. To cancel it, pass [Read] or [ReadTable] a reader that
// returns an error once the context is done.
package matfile

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"
)

// Format is a kind of file.
type Format string

// The formats. For reading, Text, CSV and TSV are the same.
const (
	Text         Format = "txt" // rows of entries separated by spaces
	CSV          Format = "csv" // by commas
	TSV          Format = "tsv" // by tabs
	MatrixMarket Format = "mtx" // written as a list of the finite entries
	NPY          Format = "npy" // written as floats, which have an infinity; see [Table.Write]
)

// DefaultMaxEntries limits what is read to 262,144 × 262,144 entries, which take
// 137 GB as int16. The memory available is a limit too.
const DefaultMaxEntries = 1 << 36

const (
	maxDimension = 1<<31 - 1
	maxLineBytes = 64 << 20
)

// Options adjusts reading and writing. The zero value is ready to use.
type Options struct {
	// Format is the format to write; if empty, that of the file's extension,
	// or Text. In reading, NPY and MatrixMarket reject any other contents.
	Format Format

	// Inf is what stands for infinity in the file, beside inf, Infinity and ∞.
	// In reading it is a number ("9999", "1e30", "-1"), a word ("NA", "nan",
	// "-"), "empty" for an empty cell, or that and one other ("empty,-"). A
	// number is compared in the file's own type: 9999 in float16 is 10000.
	//
	// In writing it must be an integer that no finite entry equals. An .npy
	// file of whole numbers is then int16, or int64 if the integer or the
	// entries need it. Matrix Market has no use for it.
	Inf string

	// MaxEntries is the most rows × columns to read; 0 means
	// [DefaultMaxEntries]. Set it for input that you do not trust: a few bytes
	// of Matrix Market can describe a matrix that fills the memory.
	// A graph that is read as a list may have that many arcs and vertices.
	MaxEntries int64

	// Max says that the file is in (max,+). A missing arc is then spelled -inf.
	// Every weight is negated in reading, and again in writing, so do the work in
	// between in (min,+): with package wide, not maxplus.
	Max bool

	// Edges says that a text file is an edge list, with one arc per line. It
	// is "auto", or the columns of the two ends and of the weight, if any, by
	// name or counted from 1: "2,3,4" or "u,v,km". "unweighted" is "auto" for
	// the two ends alone. [ReadTable] recognises a list with a header such as
	// from,to,weight without it.
	Edges string

	// SecondWeight names one more column to read, as [Table].Second, from an
	// edge list or a TNTP network: a name, or a number counted from 1. In DIMACS
	// with arcs "a FROM TO WEIGHT TRANSIT", it is "transit" or "4".
	SecondWeight string

	// Undirected makes each arc that is read run both ways.
	Undirected bool

	// Graph says that the caller needs a square matrix, whose rows and columns are
	// the same vertices. A table that is not square is then made square by matching
	// the names of its rows and columns, or is read as an edge list if its header is
	// one such as u,v. A square table is matched by name even without Graph.
	Graph bool

	// Labels writes the names of the rows and columns in Text, CSV and TSV.
	Labels bool

	// SkipLines is the number of lines to ignore at the start of a text file.
	// Blank lines and comments count.
	SkipLines int

	// Header says whether the first line names the columns: new(true) or new(false).
	// Skipped lines, blank lines and comments do not count. If nil, it is detected.
	Header *bool

	// RowLabels is the number of columns on the left that hold labels and not
	// entries, such as new(0) or new(1). Setting it also says that the file is a
	// table, and not an edge list. If nil, it is detected.
	RowLabels *int

	// LabelColumn says which of the columns of labels names the rows, counted from
	// 1; 0 means the first. It needs RowLabels.
	LabelColumn int

	// Separator stands between the cells: a tab or an ASCII punctuation mark,
	// or ' ' for any run of white space. If 0, it is detected.
	Separator rune

	// DType is NumPy's name for the type of an .npy file to write, from "int8"
	// and "uint8" to "float64"; if empty, [Table.Write] chooses. Set it to
	// [Table].DType to keep the type of an array that was read. An entry that an
	// integer type cannot hold is an error.
	//
	// Unless Inf is set, infinity is the greatest int16, int32 or int64, which
	// reads back as infinity, and is an error in the other integer types.
	DType string
}

// checkLayout refuses a stated layout that no file can have.
func (o Options) checkLayout() *Error {
	labels := *cmp.Or(o.RowLabels, new(0))
	switch {
	case o.SkipLines < 0 || labels < 0 || labels > maxLineBytes || o.LabelColumn < 0:
		return errorf("a number of lines or columns in the stated layout is out of range")
	case o.LabelColumn > labels:
		return errorf("the label column %d is not among the %d columns of labels", o.LabelColumn, labels).
			advise("it is the last of them", Options{RowLabels: new(o.LabelColumn)})
	case o.RowLabels != nil && o.Edges != "":
		return errorf("an edge list has no row labels; state one or the other")
	case o.Separator != 0 && !strings.ContainsRune(" \t!$&'()*,/:;<=>?@[\\]^_{|}~", o.Separator):
		return errorf("%q cannot separate cells", o.Separator)
	}
	return nil
}

// inFile turns a weight into the number that the file has for it, or back.
func (o *Options) inFile(n number) number {
	if o.Max {
		return n.negated()
	}
	return n
}

// FormatOf returns the format that [WriteFile] chooses for path: .npy; .mtx or
// .mm; .csv; .tsv; and Text for .txt, .dat or no extension. Case is ignored.
func FormatOf(path string) (Format, error) {
	switch ext := strings.ToLower(filepath.Ext(path)); ext {
	case "", ".txt", ".dat":
		return Text, nil
	case ".mm":
		return MatrixMarket, nil
	case ".csv", ".tsv", ".mtx", ".npy":
		return Format(ext[1:]), nil
	default:
		return "", fmt.Errorf("%s: no format has the extension %s; use .npy, .mtx, .csv, .tsv or .txt", path, ext)
	}
}
