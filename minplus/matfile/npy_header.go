package matfile

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

const (
	npyMagic = "\x93NUMPY"
	// maxHeaderBytes is the most that version 1 can hold. A matrix needs 128.
	maxHeaderBytes = 1<<16 - 1
)

var isBigEndian = binary.NativeEndian.Uint16([]byte{0, 1}) == 1

// npyHeader is what precedes the entries of an .npy file.
type npyHeader struct {
	dtype      string
	kind       byte // 'i', 'u' or 'f'; 'b' for bool; 0 for any other type
	itemBytes  int
	bigEndian  bool
	byColumn   bool
	rows, cols int64
	bytes      int64 // of the header itself
}

// The header is a Python dictionary with these keys, in any order.
var (
	descrKey  = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[)`)
	orderKey  = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)\b`)
	shapeKey  = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^()]*)\)`)
	sizedType = regexp.MustCompile(`^(?:b1|[iu]1|[iuf][248])$`)
)

// typeAliases are NumPy's other names for the types that we read. C's long has
// 64 bits here; an array that disagrees is refused for its length.
var typeAliases = func() map[string]string {
	aliases := map[string]string{}
	for sized, names := range map[string]string{
		"b1": "? bool bool_",
		"i1": "b int8 byte", "i2": "h int16 short", "i4": "i int32 intc", "i8": "l q p n int64 int int_ intp long longlong",
		"u1": "B uint8 ubyte", "u2": "H uint16 ushort", "u4": "I uint32 uintc", "u8": "L Q P N uint64 uint uintp ulong ulonglong",
		"f2": "e float16 half", "f4": "f float32 single", "f8": "d float64 float double",
	} {
		for name := range strings.FieldsSeq(names) {
			aliases[name] = sized
		}
	}
	return aliases
}()

// setType takes in a descriptor such as <i4. Without < or >, the byte order is
// this machine's, as in NumPy.
func (h *npyHeader) setType(dtype string) {
	h.dtype = dtype
	h.bigEndian = dtype[0] == '>' || dtype[0] != '<' && isBigEndian
	if strings.ContainsRune("<>=|", rune(dtype[0])) {
		dtype = dtype[1:]
	}
	if dtype = cmp.Or(typeAliases[dtype], dtype); sizedType.MatchString(dtype) {
		h.kind, h.itemBytes = dtype[0], int(dtype[1]-'0')
	}
}

// typeName returns the type as Options.DType takes it.
func (h *npyHeader) typeName() string {
	if h.kind == 'f' {
		return "float" + strconv.Itoa(8*max(h.itemBytes, 4))
	}
	return map[byte]string{'i': "int", 'u': "uint"}[h.kind] + strconv.Itoa(8*h.itemBytes)
}

// readHeader reads the magic string, two bytes of version, the length of the dictionary,
// and the dictionary. The length has two bytes in version 1, and four in later ones.
func (a *arrayReader) readHeader() {
	const versionAt, lengthAt = len(npyMagic), len(npyMagic) + 2
	next := func(part []byte) {
		a.readFull(part, "its header")
		a.bytes += int64(len(part))
	}
	var start [lengthAt + 4]byte
	next(start[:lengthAt+2])
	switch major := start[versionAt]; {
	case string(start[:versionAt]) != npyMagic:
		a.failf("not an .npy file: it does not begin with %q", npyMagic)
	case major == 2, major == 3:
		next(start[lengthAt+2:])
	case major != 1:
		a.failf("version %d of .npy is unknown", major)
	}
	length := binary.LittleEndian.Uint32(start[lengthAt:])
	if length > maxHeaderBytes {
		a.failf("a header of %d bytes is beyond the limit of %d", length, maxHeaderBytes)
		return
	}
	dictionary := make([]byte, length)
	next(dictionary)
	a.check(a.parseDictionary(string(dictionary)))
}

func (h *npyHeader) parseDictionary(text string) *Error {
	descr, order, shape := descrKey.FindStringSubmatch(text), orderKey.FindStringSubmatch(text), shapeKey.FindStringSubmatch(text)
	if descr == nil || order == nil || shape == nil {
		return errorf("the header lacks descr, fortran_order or shape: %q", abridge(text))
	}
	if descr[1] == "" {
		return errorf("a structured array is not a matrix; save one of its fields")
	}
	h.setType(descr[1])
	h.byColumn = order[1] == "True"

	dims := strings.Fields(strings.ReplaceAll(shape[1], ",", " "))
	if len(dims) > 2 {
		return errorf("an array of shape (%s) is not a matrix", abridge(shape[1]))
	}
	size := [2]int64{1, 1}
	for i, dim := range dims {
		n, err := strconv.ParseUint(strings.TrimSuffix(dim, "L"), 10, 63) // Python 2 wrote 3L
		if err != nil {
			return errorf("the shape %q is not possible", abridge(shape[1]))
		}
		size[i] = int64(n)
	}
	h.rows, h.cols = size[0], size[1]
	return nil
}

// appendNPYHeader takes a type such as i4, and adds this machine's byte order. It
// pads the header to a multiple of 64 bytes, as NumPy does.
func appendNPYHeader(b []byte, dtype string, rows, cols int) []byte {
	if isBigEndian {
		dtype = ">" + dtype
	} else {
		dtype = "<" + dtype
	}
	dictionary := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%d, %d), }", dtype, rows, cols)
	unpadded := len(npyMagic) + 4 + len(dictionary) + 1
	dictionary += strings.Repeat(" ", -unpadded&63) + "\n"
	b = append(b, npyMagic+"\x01\x00"...)
	b = binary.LittleEndian.AppendUint16(b, uint16(len(dictionary)))
	return append(b, dictionary...)
}
