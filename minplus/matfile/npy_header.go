package matfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
)

const (
	npyMagic = "\x93NUMPY"
	// maxHeaderBytes is the most that version 1 can hold. A matrix needs 128.
	maxHeaderBytes = 1<<16 - 1
)

// npyHeader is what precedes the entries of an .npy file.
type npyHeader struct {
	kind       byte // 'i', 'u' or 'f'
	itemBytes  int
	bigEndian  bool
	byColumn   bool
	rows, cols int64
	bytes      int64 // of the header itself
}

// The header is a Python dictionary with these keys, in any order.
var (
	descrKey    = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[)`)
	orderKey    = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)\b`)
	shapeKey    = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^()]*)\)`)
	numericType = regexp.MustCompile(`^(?:[<>|=]?[iu]1|[<>](?:[iuf][248]))$`)
)

func readNPYHeader(r io.Reader) (npyHeader, *Error) {
	var start [len(npyMagic) + 2 + 4]byte
	fixed := start[:len(start)-2]
	if _, err := io.ReadFull(r, fixed); err != nil {
		return npyHeader{}, cutShort(err, "its header")
	}
	switch major := start[len(npyMagic)]; major {
	case 1:
	case 2, 3:
		if _, err := io.ReadFull(r, start[len(fixed):]); err != nil {
			return npyHeader{}, cutShort(err, "its header")
		}
		fixed = start[:]
	default:
		return npyHeader{}, errorf("version %d of .npy is unknown", major)
	}
	length := binary.LittleEndian.Uint32(start[len(npyMagic)+2:])
	if length > maxHeaderBytes {
		return npyHeader{}, errorf("a header of %d bytes is beyond the limit of %d", length, maxHeaderBytes)
	}
	dictionary := make([]byte, length)
	if _, err := io.ReadFull(r, dictionary); err != nil {
		return npyHeader{}, cutShort(err, "its header")
	}
	h, err := parseNPYDictionary(string(dictionary))
	h.bytes = int64(len(fixed) + len(dictionary))
	return h, err
}

func parseNPYDictionary(text string) (h npyHeader, _ *Error) {
	descr, order, shape := descrKey.FindStringSubmatch(text), orderKey.FindStringSubmatch(text), shapeKey.FindStringSubmatch(text)
	if descr == nil || order == nil || shape == nil {
		return h, errorf("the header lacks descr, fortran_order or shape: %q", abridge(text))
	}
	dtype := descr[1]
	switch {
	case dtype == "":
		return h, errorf("a structured array is not a matrix; save one of its fields")
	case strings.HasSuffix(dtype, "b1"):
		return h, errorf("an array of bool has no weights; save numpy.where(a, 1, numpy.inf)")
	case !numericType.MatchString(dtype):
		return h, errorf("the dtype %q is not an integer or float of at most 64 bits; convert it with astype", abridge(dtype))
	}
	h.kind, h.itemBytes, h.bigEndian = dtype[len(dtype)-2], int(dtype[len(dtype)-1]-'0'), dtype[0] == '>'
	h.byColumn = order[1] == "True"

	dims := strings.Fields(strings.ReplaceAll(shape[1], ",", " "))
	if len(dims) > 2 {
		return h, errorf("an array of shape (%s) is not a matrix", abridge(shape[1]))
	}
	size := [2]int64{1, 1}
	for i, dim := range dims {
		n, err := strconv.ParseUint(strings.TrimSuffix(dim, "L"), 10, 63) // Python 2 wrote 3L
		if err != nil {
			return h, errorf("the shape %q is not possible", abridge(shape[1]))
		}
		size[i] = int64(n)
	}
	h.rows, h.cols = size[0], size[1]
	return h, nil
}

// appendNPYHeader pads the header to a multiple of 64 bytes, as NumPy does.
func appendNPYHeader(b []byte, dtype string, rows, cols int) []byte {
	dictionary := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%d, %d), }", dtype, rows, cols)
	unpadded := len(npyMagic) + 4 + len(dictionary) + 1
	dictionary += strings.Repeat(" ", -unpadded&63) + "\n"
	b = append(b, npyMagic+"\x01\x00"...)
	b = binary.LittleEndian.AppendUint16(b, uint16(len(dictionary)))
	return append(b, dictionary...)
}

func cutShort(err error, where string) *Error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errorf("the file ends within %s", where)
	}
	return &Error{Err: err}
}
