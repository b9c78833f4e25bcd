package matfile

import (
	"unsafe"

	"github.com/tropical/tropical/minplus/raw"
)

// item is a type that the items of an array can have.
type item interface {
	int8 | uint8 | uint16 | uint32 | uint64 | raw.Element
}

// convert sets dst to src, with inf in place of infinity. It reports whether every
// finite number kept its value and differs from inf. If not, dst is of no use.
//
// If S is a float type and D is not, inf must be the greatest D. On some machines
// a float beyond that is converted to it, and then only the last test notices.
func convert[D item, S raw.Element](dst []D, src []S, inf D) bool {
	sourceInf := raw.InfOf[S]()
	dst = dst[:len(src)]
	for k, v := range src {
		d := D(v)
		if v == sourceInf {
			d = inf
		} else if S(d) != v || (d < 0) != (v < 0) || d == inf {
			return false
		}
		dst[k] = d
	}
	return true
}

// convertStored is convert for the stored numbers of w, from index start on.
func convertStored[D item](dst []D, w *weights, start int, inf D) bool {
	end := start + len(dst)
	switch list := w.store.(type) {
	case *entryList[int16]:
		return convert(dst, list.last[start:end], inf)
	case *entryList[int32]:
		return convert(dst, list.last[start:end], inf)
	case *entryList[int64]:
		return convert(dst, list.last[start:end], inf)
	case *entryList[float32]:
		return convert(dst, list.last[start:end], inf)
	case *entryList[float64]:
		return convert(dst, list.last[start:end], inf)
	}
	return len(dst) == 0
}

// reinterpret returns the memory of items as a slice of another type. It must be
// aligned for that type.
func reinterpret[To, From item](items []From) []To {
	bytes := len(items) * int(unsafe.Sizeof(From(0)))
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(items))), bytes/int(unsafe.Sizeof(To(0))))
}
