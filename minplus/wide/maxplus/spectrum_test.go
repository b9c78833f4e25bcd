package maxplus_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tropical/tropical/minplus/wide/maxplus"
)

// Machine 1 waits for machine 0, which is slower. Without machine 0 it keeps its own pace.
func ExampleSpectrum() {
	a := maxplus.New[int32](2, 2)
	a.Set(0, 0, 7)
	a.Set(1, 0, 2)
	a.Set(1, 1, 5)
	pairs, err := maxplus.Spectrum(context.Background(), a)
	if err != nil {
		log.Fatal(err)
	}
	for _, e := range pairs {
		fmt.Println(e.Value, e.Cycle, e.Vector, e.ExactVector)
	}
	// Output:
	// 7 [0] [0 -5] [0/1 -5/1]
	// 5 [1] [-Inf 0] [<nil> 0/1]
}
