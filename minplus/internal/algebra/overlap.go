package algebra

import (
	"unsafe"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// Overlaps reports whether two matrices may share an entry. It is exact for
// views of one matrix, so that blocked algorithms cause no copies.
func Overlaps[T raw.Element](first, second *raw.MatrixOf[T]) bool {
	if len(first.Data) == 0 || len(second.Data) == 0 {
		return false
	}
	if address(first.Data) > address(second.Data) {
		first, second = second, first
	}
	gap := (address(second.Data) - address(first.Data)) / uintptr(element.Size[T]())
	if gap >= uintptr(len(first.Data)) {
		return false
	}
	if first.Stride != second.Stride {
		return true
	}
	// The second starts at this column of the first's rows. They are apart if its columns lie
	// wholly in the space between the end of one of those rows and the start of the next.
	col := int(gap) % first.Stride
	return col < first.Cols || col+second.Cols > first.Stride
}

func address[T raw.Element](data []T) uintptr {
	return uintptr(unsafe.Pointer(unsafe.SliceData(data)))
}

// writeApart calls write on dst or, if dst overlaps an operand, on a copy that
// replaces dst after success. So a failure never damages an operand.
func writeApart[T raw.Element](dst *raw.MatrixOf[T], write func(dst raw.MatrixOf[T]) error, operands ...*raw.MatrixOf[T]) error {
	for _, operand := range operands {
		if !Overlaps(dst, operand) {
			continue
		}
		spare, err := Clone(*dst)
		if err != nil {
			return err
		}
		if err := write(spare); err != nil {
			return err
		}
		simd.Copy(*dst, spare)
		return nil
	}
	return write(*dst)
}
