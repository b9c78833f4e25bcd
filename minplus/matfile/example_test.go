package matfile_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/matfile"
)

func ExampleRead() {
	const sheet = `Minutes by road
      ;Port;Mill;Farm
Port  ; 0,0; 4,0;9999
Mill  ;9999; 0,0; 2,0
Farm  ; 1,0;9999; 0,0
`
	m, err := matfile.Read(strings.NewReader(sheet), matfile.Options{Inf: "9999"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m)

	_, err = matfile.Read(strings.NewReader("0 4\n2.5 0\n"), matfile.Options{})
	fmt.Println(err)
	// Output:
	// [0 4 ∞]
	// [∞ 0 2]
	// [1 ∞ 0]
	// line 2, column 1: 2.5 is not a whole number; scale or round the weights first
}

func ExampleWrite() {
	if err := matfile.Write(os.Stdout, minplus.Identity(2), matfile.Options{Format: matfile.CSV}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 0,inf
	// inf,0
}
