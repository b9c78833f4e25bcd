package parallel

import (
	"fmt"
	"slices"
	"sync"
	"testing"
)

func TestEveryTaskRunsOnceAndNoWorkerIsShared(t *testing.T) {
	var callers sync.WaitGroup
	for range 4 {
		callers.Go(func() {
			for round := range 300 {
				runs, byWorker := make([]int, round%9), make([]int, 1+round%5)
				err := Each(t.Context(), len(byWorker), len(runs), func(worker, task int) error {
					runs[task]++
					byWorker[worker]++ // the race detector sees any sharing
					return nil
				})
				if err != nil || !slices.Equal(runs, slices.Repeat([]int{1}, len(runs))) {
					t.Errorf("the tasks ran %v times (%v)", runs, err)
				}
			}
		})
	}
	callers.Wait()
}

// The tasks wait for each other, so a lost helper would hang the test.
func TestAllWorkersComeAndTheLowestErrorWins(t *testing.T) {
	for range 500 {
		var started sync.WaitGroup
		started.Add(3)
		err := Each(t.Context(), 3, 3, func(_, task int) error {
			started.Done()
			started.Wait()
			return fmt.Errorf("task %d", task)
		})
		if err.Error() != "task 0" {
			t.Fatalf("got the error of %v", err)
		}
	}
}
