package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/domination/certify"
)

const help = `Certify searches for a certificate of a domination-type parameter on every
large cylinder, grid or torus, checks it, and prints what it proves.

  certify -param 2dom -o 2dom.json
  certify -rule 0:0:3,1:1:0 -modulus 2      3-domination
  certify -param roman -graph grid
  certify -param 2dom -check 2dom.json

The rule
  -param NAME    2dom (the default), dom, total, independent, roman, italian,
                 double-roman or rainbow
  -rule LABELS   a rule of your own: up to 7 labels, each COST:GIVES:NEEDS.
                 A vertex must receive at least NEEDS from its neighbours.

The search
  -graph NAME    cylinder (the default), grid or torus
  -modulus Q     how many columns the seeds repeat (default: the best of 3 to 8)
  -residues LIST the classes of n modulo Q to treat, such as 0,2 (default: all)
  -from N        the least n to cover (default 2Q)
  -ring N        the longest cycle on which to seek seeds, up to 21
                 (default 4Q − 1, or 11; for a grid the longest row, default 21)
  -beam N        how many labellings the search for seeds keeps (default 5000)
  -inner N       the most rows in the inner strip (default 9)
  -states N      the most states in a strip or frame (default 10000)

Files and output
  -o FILE        save the certificate, for gamma -certificate FILE
  -check FILE    check a saved certificate, and search for none
  -q             do not report each attempt on standard error
`

var params = map[string]func() domination.Rule{
	"2dom": domination.TwoDomination, "dom": domination.Domination,
	"total": domination.TotalDomination, "independent": domination.IndependentDomination,
	"roman": domination.RomanDomination, "double-roman": domination.DoubleRomanDomination,
	"italian": domination.ItalianDomination, "rainbow": domination.TwoRainbowDomination,
}

var graphs = map[string]domination.Graph{
	"cylinder": domination.Cylinder, "tube": domination.Tube, "grid": domination.Grid, "torus": domination.Torus,
}

type config struct {
	rule          domination.Rule
	search        certify.Options
	output, check string
	quiet         bool
	hasGraph      bool
}

func parse(args []string) (*config, error) {
	c := &config{rule: domination.TwoDomination()}
	flags := flag.NewFlagSet("certify", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	rules := 0
	for name, read := range map[string]func(string) (domination.Rule, error){"param": namedRule, "rule": parseRule} {
		flags.Func(name, "", func(text string) (err error) {
			rules++
			c.rule, err = read(text)
			return err
		})
	}
	flags.Func("graph", "", func(text string) error {
		graph, known := graphs[strings.ToLower(text)]
		if c.search.Graph, c.hasGraph = graph, true; !known {
			return errors.New("want one of cylinder, grid, torus")
		}
		return nil
	})
	flags.Func("residues", "", func(text string) (err error) {
		c.search.Residues, err = integers(text, ",")
		return err
	})
	for name, field := range map[string]*int{
		"modulus": &c.search.Modulus, "from": &c.search.From, "ring": &c.search.Ring,
		"beam": &c.search.Beam, "inner": &c.search.Inner, "states": &c.search.States,
	} {
		flags.IntVar(field, name, 0, "")
	}
	for name, path := range map[string]*string{"o": &c.output, "check": &c.check} {
		flags.Func(name, "", func(text string) error {
			if *path = text; text == "" || text[0] == '-' { // what an unset variable leaves
				return errors.New("want the name of a file; put ./ before one that begins with -")
			}
			return nil
		})
	}
	flags.BoolVar(&c.quiet, "q", false, "")
	switch err := flags.Parse(args); {
	case err != nil:
		return nil, err
	case flags.NArg() > 0:
		return nil, fmt.Errorf("%q is not a flag", flags.Arg(0))
	case rules > 1:
		return nil, errors.New("give one -param or one -rule")
	case c.check != "" && c.output != "":
		return nil, errors.New("-check finds no certificate for -o to save")
	}
	return c, nil
}

func namedRule(name string) (domination.Rule, error) {
	rule, known := params[strings.ToLower(name)]
	if !known {
		return domination.Rule{}, fmt.Errorf("want one of %s", strings.Join(slices.Sorted(maps.Keys(params)), ", "))
	}
	return rule(), nil
}

// parseRule reads labels such as "0:0:2,1:1:0".
func parseRule(text string) (domination.Rule, error) {
	rule := domination.Rule{Symbol: "f"}
	for label := range strings.SplitSeq(text, ",") {
		fields, err := integers(label, ":")
		if err != nil || len(fields) != 3 {
			return rule, fmt.Errorf("the label %q is not three integers COST:GIVES:NEEDS", label)
		}
		rule.Labels = append(rule.Labels, domination.Label{Cost: fields[0], Gives: fields[1], Needs: domination.AtLeast(fields[2])})
	}
	return rule, nil
}

func integers(text, separator string) (list []int, err error) {
	for field := range strings.SplitSeq(text, separator) {
		n, err := strconv.Atoi(field)
		if err != nil {
			return nil, fmt.Errorf("%q is not an integer", field)
		}
		list = append(list, n)
	}
	return list, nil
}
