package cuda

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/tropical/tropical/minplus"
)

// selfCheck compares both product kernels with the CPU. The machine code is made
// by the user's driver, so this is the first that anyone sees of it.
func (d *device) selfCheck(ctx context.Context) error {
	const n = 20
	random := rand.New(rand.NewPCG(1, 1))
	for _, span := range []int{7000, 30000} {
		a, got := minplus.New(n, n), minplus.New(n, n)
		for range n * n / 3 {
			a.Set(random.IntN(n), random.IntN(n), int16(random.IntN(span)-span/2))
		}
		want, err := minplus.Mul(a, a)
		if err != nil {
			return err
		}
		overflow, err := d.product(ctx, product{c: got.Raw(), a: a.Raw(), b: a.Raw()})
		if err != nil {
			return err
		}
		if overflow != nil || !got.Equal(want) {
			return fmt.Errorf("cuda: device %d (%s) got a trial product wrong, and will not be used", d.Index, d.Name)
		}
	}
	return nil
}
