package checkpoint

import (
	"reflect"
	"testing"
)

func FuzzRowsSurviveBeingWrittenAgain(f *testing.F) {
	for _, seed := range []string{"1,5 0 1 2 3 0:1 inf 3:1", "- 9 1 1 inf inf inf", "1, 0 1 1 1 0:0 1:9"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		record, valid := parseRows(text)
		if !valid {
			return
		}
		if again, valid := parseRows(formatRows(record)); !valid || !reflect.DeepEqual(again, record) {
			t.Errorf("%+v came back as %+v", record, again)
		}
	})
}
