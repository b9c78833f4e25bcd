package matfile

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
)

const zipMagic = "PK\x03\x04"

// archive is the arrays of an .npz file, by name.
type archive map[string]*zip.File

// readNPZ reads what scipy.sparse.save_npz writes, or numpy.savez of one array.
func (r *reading) readNPZ(in io.Reader) (*Table, error) {
	arrays, err := openArchive(in)
	if err != nil {
		return nil, err
	}
	names := slices.Sorted(maps.Keys(arrays))
	switch {
	case arrays["format"] != nil && arrays["shape"] != nil:
		return r.readSparseArchive(arrays)
	case len(names) == 0:
		return nil, errorf("this is a zip archive without arrays, such as .xlsx or .ods; save one matrix as CSV")
	case len(names) > 1:
		return nil, errorf("this .npz archive holds %d arrays (%s); save the one matrix with numpy.save", len(names), abridge(strings.Join(names, ", ")))
	}
	member, openErr := arrays[names[0]].Open()
	if openErr != nil {
		return nil, &Error{Err: openErr}
	}
	defer member.Close()
	return r.readNPY(member, unknownSize)
}

// openArchive holds the whole file in memory, because its index is at the end.
func openArchive(in io.Reader) (archive, *Error) {
	var file blocks[byte]
	for {
		if err := file.grow(); err != nil {
			return nil, err
		}
		n, err := io.ReadFull(in, file.last[:cap(file.last)])
		file.last = file.last[:n]
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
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
	arrays := archive{}
	for _, f := range zipped.File {
		if name, ok := strings.CutSuffix(f.Name, ".npy"); ok {
			arrays[name] = f
		}
	}
	return arrays, nil
}

// open calls read with the header and the items of an array.
func (a archive) open(name string, read func(h *npyHeader, items io.Reader) *Error) *Error {
	if a[name] == nil {
		return errorf("the sparse matrix lacks its array %q", name)
	}
	member, openErr := a[name].Open()
	if openErr != nil {
		return &Error{Err: openErr}
	}
	defer member.Close()
	h, err := readNPYHeader(member)
	if err == nil {
		err = read(&h, member)
	}
	if err != nil {
		err.Err = fmt.Errorf("array %q: %w", name, err.Err)
	}
	return err
}

// word returns an array that is one short string of ASCII, in any width.
func (a archive) word(name string) (word string, _ *Error) {
	err := a.open(name, func(_ *npyHeader, items io.Reader) *Error {
		text, err := io.ReadAll(io.LimitReader(items, maxQuoted))
		if err != nil {
			return &Error{Err: err}
		}
		word = strings.ReplaceAll(string(text), "\x00", "")
		return nil
	})
	return word, err
}

// indices returns an array of at most limit integers, each in 0…greatest.
func (a archive) indices(name string, limit, greatest int64) ([]int, *Error) {
	var list blocks[int]
	err := a.open(name, func(h *npyHeader, items io.Reader) *Error {
		if h.kind != 'i' && h.kind != 'u' || h.cols != 1 {
			return errorf("it is not a list of integers")
		}
		if h.rows > limit {
			return tooLarge("its %d items are beyond the limit of %d", h.rows, limit)
		}
		return h.eachItem(items, func(item uint64) *Error {
			if negative, magnitude := h.integer(item); negative || greatest < 0 || magnitude > uint64(greatest) {
				return errorf("an item is not in 0…%d", greatest)
			}
			return list.push(int(item))
		})
	})
	list.join()
	return list.last, err
}

func (r *reading) readSparseArchive(a archive) (*Table, error) {
	shape, err := a.indices("shape", maxQuoted, maxDimension)
	if err != nil {
		return nil, err
	}
	if len(shape) != 2 {
		return nil, errorf("a sparse array of shape %v is not a matrix", shape)
	}
	if err := r.checkShape(int64(shape[0]), int64(shape[1]), true); err != nil {
		return nil, err
	}
	rowOf, colOf, err := a.coordinates(shape[0], shape[1], r.MaxEntries)
	if err != nil {
		return nil, err
	}
	arcs := arcList{limit: r.MaxEntries, weights: weights{expected: len(rowOf)}}
	var dtype string
	err = a.open("data", func(h *npyHeader, items io.Reader) *Error {
		if err := h.checkType(); err != nil {
			return err
		}
		if h.cols != 1 || h.rows != int64(len(rowOf)) || len(rowOf) != len(colOf) {
			return errorf("its length is not that of the indices")
		}
		decode := r.npyDecoder(h)
		if h.kind != 'b' {
			dtype = h.typeName()
		}
		return h.eachItem(items, func(item uint64) *Error {
			k := arcs.weights.count
			n, err := decode(item)
			if err != nil {
				err.Err = fmt.Errorf("entry [%d, %d]: %w", rowOf[k], colOf[k], err.Err)
				return err
			}
			if h.kind == 'b' && item == 0 {
				n = number{}
			}
			return arcs.add(place{int32(rowOf[k]), int32(colOf[k])}, n)
		})
	})
	if err != nil {
		return nil, err
	}
	t := arcs.table(shape[0], shape[1])
	t.DType = dtype
	if hasRepeats(t.places) {
		r.note(0, "of several entries at one place the best counts, where SciPy would add them up")
	}
	return t, nil
}

// coordinates returns the row and the column of each stored entry.
func (a archive) coordinates(rows, cols int, limit int64) (rowOf, colOf []int, err *Error) {
	format, err := a.word("format")
	switch {
	case err != nil:
	case format == "csr":
		rowOf, colOf, err = a.decompress(rows, cols, limit)
	case format == "csc":
		colOf, rowOf, err = a.decompress(cols, rows, limit)
	case format == "coo":
		if rowOf, err = a.indices("row", limit, int64(rows)-1); err == nil {
			colOf, err = a.indices("col", limit, int64(cols)-1)
		}
	default: // bsr and dia pad with zeros, which cannot be told from arcs
		err = errorf("SciPy's sparse format %q is not read; convert the matrix with tocsr()", format)
	}
	return rowOf, colOf, err
}

// decompress reads compressed rows: row i has the entries from indptr[i] up to
// indptr[i+1].
func (a archive) decompress(rows, cols int, limit int64) (rowOf, colOf []int, err *Error) {
	if colOf, err = a.indices("indices", limit, int64(cols)-1); err != nil {
		return nil, nil, err
	}
	start, err := a.indices("indptr", int64(rows)+1, int64(len(colOf)))
	if err != nil {
		return nil, nil, err
	}
	if len(start)-1 != rows || start[0] != 0 || start[rows] != len(colOf) || !slices.IsSorted(start) {
		return nil, nil, errorf(`array "indptr" does not fit the shape and the indices`)
	}
	rowOf = make([]int, len(colOf))
	for i := range rows {
		for k := start[i]; k < start[i+1]; k++ {
			rowOf[k] = i
		}
	}
	return rowOf, colOf, nil
}

func hasRepeats(places []place) bool {
	keys := make([]int64, len(places))
	for k, at := range places {
		keys[k] = int64(at.row)<<32 | int64(at.col)
	}
	slices.Sort(keys)
	return len(slices.Compact(keys)) < len(places)
}
