package minplus

import "unsafe"

// overlaps reports whether m and other may share an entry. It is exact for
// views of one matrix, so that blocked algorithms cause no copies.
func (m *Matrix) overlaps(other *Matrix) bool {
	first, second := &m.raw, &other.raw
	if len(first.Data) == 0 || len(second.Data) == 0 {
		return false
	}
	if address(first.Data) > address(second.Data) {
		first, second = second, first
	}
	gap := (address(second.Data) - address(first.Data)) / 2
	if gap >= uintptr(len(first.Data)) {
		return false
	}
	if first.Stride != second.Stride {
		return true
	}
	col := int(gap) % first.Stride
	return col < first.Cols || col+second.Cols > first.Stride
}

func address(data []int16) uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(data))) }

// writeApart calls write on dst or, if dst overlaps an operand, on a copy that
// replaces dst after success. So a failure never damages an operand.
func writeApart(dst *Matrix, write func(dst *Matrix) error, operands ...*Matrix) error {
	for _, operand := range operands {
		if !dst.overlaps(operand) {
			continue
		}
		spare, err := dst.clone()
		if err != nil {
			return err
		}
		if err := write(spare); err != nil {
			return err
		}
		dst.copyFrom(spare)
		return nil
	}
	return write(dst)
}
