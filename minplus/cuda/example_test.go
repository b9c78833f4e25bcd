package cuda_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cuda"
)

// This program uses the GPUs if it was built with the tag, and the CPU if not.
func ExampleOpen() {
	var backend minplus.Backend // nil is the CPU
	if gpus, err := cuda.Open(cuda.Options{}); err == nil {
		defer gpus.Close()
		backend = gpus
	}

	a, _ := minplus.FromSlice(2, 2, []int16{0, 3, minplus.Inf, 1})
	square := minplus.New(2, 2)
	if err := minplus.MulInto(context.Background(), backend, square, a, a); err != nil {
		log.Print(err)
		return
	}
	fmt.Println(square.Row(0), square.At(1, 1))
	// Output: [0 3] 2
}
