// Package problems holds what gamma, certify and bench/results share: the values of the
// flags -param and -graph, and the reading of a certificate file.
package problems

import (
	"fmt"
	"io"
	"os"

	"github.com/tropical/tropical/domination"
)

// Parameter is a domination rule, with the notation in which gamma prints its results.
type Parameter struct {
	Rule  domination.Rule
	LaTeX string // the parameter's symbol
	Marks string // the character that shows each label in a text picture
}

// Parameters has the values of -param.
var Parameters = map[string]Parameter{
	"2dom":         {domination.TwoDomination(), `\gamma_2`, ".#"},
	"dom":          {domination.Domination(), `\gamma`, ".#"},
	"total":        {domination.TotalDomination(), `\gamma_t`, ".#"},
	"independent":  {domination.IndependentDomination(), `i`, ".#"},
	"roman":        {domination.RomanDomination(), `\gamma_R`, ".12"},
	"italian":      {domination.ItalianDomination(), `\gamma_I`, ".12"},
	"double-roman": {domination.DoubleRomanDomination(), `\gamma_{dR}`, ".123"},
	"rainbow":      {domination.TwoRainbowDomination(), `\gamma_{r2}`, ".12#"},
}

// Graphs has the values of -graph.
var Graphs = map[string]domination.Graph{
	"cylinder": domination.Cylinder, "grid": domination.Grid, "tube": domination.Tube, "torus": domination.Torus,
}

// ReadCertificate returns the contents of a certificate file. It reads a limited
// amount, since the file might be an endless device.
func ReadCertificate(path string) ([]byte, error) {
	const maxBytes = 64 << 20
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxBytes))
	if err == nil && (len(data) == 0 || len(data) == maxBytes) {
		err = fmt.Errorf("%s is not a certificate: it is empty, or has 64 MiB or more", path)
	}
	return data, err
}
