package matfile

import (
	"archive/zip"
	"bytes"
	"io"
	"maps"
	"slices"
	"strings"
)

const zipMagic = "PK\x03\x04"

// archiveReader is the codec for an .npz file, which is a zip archive of .npy files.
type archiveReader struct {
	*reading
	arrays map[string]*zip.File // by name, without .npy
}

// readNPZ reads what scipy.sparse.save_npz writes, or numpy.savez of one array.
func (r *reading) readNPZ(in io.Reader) {
	arrays, err := openArchive(in)
	r.check(err)
	z := archiveReader{r, arrays}
	switch names := slices.Sorted(maps.Keys(arrays)); {
	case arrays["format"] != nil && arrays["shape"] != nil:
		z.readSparse()
	case len(names) == 0:
		r.failf("this is a zip archive without arrays, such as .xlsx or .ods; save one matrix as CSV")
	case len(names) > 1:
		r.failf("this .npz archive holds %d arrays (%s); save the one matrix with numpy.save", len(names), abridge(strings.Join(names, ", ")))
	default:
		if member := z.open(names[0]); member != nil {
			defer member.Close()
			r.readNPY(member, unknownSize)
		}
	}
}

// openArchive holds the whole file in memory, because its index is at the end.
func openArchive(in io.Reader) (map[string]*zip.File, *Error) {
	var file blocks[byte]
	for {
		if err := file.grow(); err != nil {
			return nil, err
		}
		n, err := io.ReadFull(in, file.last[:cap(file.last)])
		file.last = file.last[:n]
		if isEnd(err) {
			break
		} else if err != nil {
			return nil, &Error{Err: err}
		}
	}
	file.join()
	zipped, err := zip.NewReader(bytes.NewReader(file.last), int64(len(file.last)))
	if err != nil {
		return nil, errorf("the zip archive is damaged or cut short: %w", err)
	}
	arrays := map[string]*zip.File{}
	for _, f := range zipped.File {
		if name, ok := strings.CutSuffix(f.Name, ".npy"); ok {
			arrays[name] = f
		}
	}
	return arrays, nil
}

// open returns the .npy file of an array, or nil if there has been an error.
func (z archiveReader) open(name string) io.ReadCloser {
	if z.arrays[name] == nil {
		z.failf("the sparse matrix lacks its array %q", name)
	}
	if z.err != nil {
		return nil
	}
	member, err := z.arrays[name].Open()
	if err != nil {
		z.check(&Error{Err: err})
	}
	return member
}

// withArray calls read once the header of an array has been read. An error then names the array.
func (z archiveReader) withArray(name string, read func(a *arrayReader)) {
	member := z.open(name)
	if member == nil {
		return
	}
	defer member.Close()
	if read(z.openArray(member)); z.err != nil {
		z.err = z.err.within("array %q", name)
	}
}

// word returns an array that is one short string of ASCII, in any width.
func (z archiveReader) word(name string) (word string) {
	z.withArray(name, func(a *arrayReader) {
		text, err := io.ReadAll(io.LimitReader(a.in, maxQuoted))
		if err != nil {
			z.check(&Error{Err: err})
		}
		word = strings.ReplaceAll(string(text), "\x00", "")
	})
	return word
}

// indices returns an array of at most limit integers, each in 0…greatest.
func (z archiveReader) indices(name string, limit int64, greatest int) []int {
	var list blocks[int]
	z.withArray(name, func(a *arrayReader) {
		if isInteger := a.kind == 'i' || a.kind == 'u'; !isInteger || a.cols != 1 {
			z.failf("it is not a list of integers")
		} else if a.rows > limit {
			z.check(tooLarge("its %d items are beyond the limit of %d", a.rows, limit))
		}
		a.eachBlock(nil, func(block []byte) {
			for ; len(block) > 0 && z.err == nil; block = block[a.itemBytes:] {
				negative, index := a.integer(a.item(block))
				if negative || greatest < 0 || index > uint64(greatest) {
					z.failf("an item is not in 0…%d", greatest)
				}
				z.check(list.push(int(index)))
			}
		})
	})
	list.join()
	return list.last
}

// readSparse reads the places of the entries, and then their values from the array "data".
func (z archiveReader) readSparse() {
	shape := z.indices("shape", maxQuoted, maxDimension)
	if len(shape) != 2 {
		z.failf("a sparse array of shape %v is not a matrix", shape)
		return
	}
	z.check(z.checkShape(int64(shape[0]), int64(shape[1]), true))
	rowOf, colOf := z.coordinates(shape[0], shape[1])
	t := z.table
	t.rows, t.cols, t.order, t.weights.expected = shape[0], shape[1], listed, len(rowOf)
	z.withArray("data", func(a *arrayReader) {
		a.checkType()
		if a.cols != 1 || a.rows != int64(len(rowOf)) || len(rowOf) != len(colOf) {
			z.failf("its length is not that of the indices")
		}
		if z.check(t.places.reserve(len(rowOf))); z.err != nil {
			return
		}
		for k, row := range rowOf {
			t.places.last = append(t.places.last, place{int32(row), int32(colOf[k])})
		}
		if a.kind != 'b' {
			t.DType = a.typeName()
		}
		a.eachBlock(nil, a.addItems)
	})
	if z.err == nil && hasRepeats(t.places.last) {
		z.note(0, "of several entries at one place the best counts, where SciPy would add them up")
	}
}

// coordinates returns the row and the column of each stored entry.
func (z archiveReader) coordinates(rows, cols int) (rowOf, colOf []int) {
	switch format := z.word("format"); format {
	case "csr":
		rowOf, colOf = z.decompress(rows, cols)
	case "csc":
		colOf, rowOf = z.decompress(cols, rows)
	case "coo":
		rowOf, colOf = z.indices("row", z.MaxEntries, rows-1), z.indices("col", z.MaxEntries, cols-1)
	default: // bsr and dia pad with zeros, which cannot be told from arcs
		z.failf("SciPy's sparse format %q is not read; convert the matrix with tocsr()", format)
	}
	return rowOf, colOf
}

// decompress reads compressed rows: row i has the entries from indptr[i] up to
// indptr[i+1].
func (z archiveReader) decompress(rows, cols int) (rowOf, colOf []int) {
	colOf = z.indices("indices", z.MaxEntries, cols-1)
	start := z.indices("indptr", int64(rows)+1, len(colOf))
	if z.err != nil || len(start)-1 != rows || start[0] != 0 || start[rows] != len(colOf) || !slices.IsSorted(start) {
		z.failf(`array "indptr" does not fit the shape and the indices`)
		return nil, nil
	}
	rowOf = make([]int, len(colOf))
	for i := range rows {
		for k := start[i]; k < start[i+1]; k++ {
			rowOf[k] = i
		}
	}
	return rowOf, colOf
}

func hasRepeats(places []place) bool {
	keys := make([]int64, len(places))
	for k, at := range places {
		keys[k] = int64(at.row)<<32 | int64(at.col)
	}
	slices.Sort(keys)
	return len(slices.Compact(keys)) < len(places)
}
