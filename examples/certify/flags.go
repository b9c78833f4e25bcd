package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/domination/certify"
	"github.com/tropical/tropical/examples/internal/cli"
	"github.com/tropical/tropical/internal/problems"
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
                 A vertex with that label costs COST, gives GIVES to each
                 neighbour, and must receive at least NEEDS from its neighbours.

The search (see docs/cylinders.md). Upper bounds come from seeds, which are
labellings that stretch to any size, and lower bounds from strips or frames.
  -graph NAME    cylinder (the default), grid or torus; tube is the same as cylinder
  -modulus Q     how many columns the seeds repeat (default: the best of 3 to 8)
  -residues LIST the classes of n modulo Q to cover, such as 0,2 (default: all)
  -from N        the least n to cover (default 2Q)
  -ring N        the longest cycle on which to search for seeds, up to 21
                 (default 4Q − 1, or 11; for a grid the longest row, default 21)
  -beam N        how many labellings the search for seeds keeps (default 5000)
  -inner N       the most rows in the inner strip (default 9)
  -states N      the most states in a strip or frame (default 10000)

Files and output
  -o FILE        save the certificate, for gamma -certificate FILE
  -check FILE    check a saved certificate instead of searching
  -q             do not report each attempt on standard error
`

// config is a parsed command line.
type config struct {
	rule          domination.Rule
	graph         string // empty without -graph
	search        certify.Options
	output, check string
	quiet         bool
}

func parse(args []string) (*config, error) {
	c := &config{rule: domination.TwoDomination()}
	flags := cli.NewFlagSet()
	rules := 0 // how many times -param or -rule is given
	flags.Func("param", "", func(text string) error {
		var name string
		err := cli.Choice(&name, problems.Parameters)(text)
		c.rule = problems.Parameters[name].Rule
		rules++
		return err
	})
	flags.Func("rule", "", func(text string) (err error) {
		c.rule, err = parseRule(text)
		rules++
		return err
	})
	flags.Func("graph", "", cli.Choice(&c.graph, problems.Graphs))
	flags.Func("residues", "", func(text string) (err error) {
		c.search.Residues, err = integers(text, ",")
		return err
	})
	flags.IntVar(&c.search.Modulus, "modulus", 0, "")
	flags.IntVar(&c.search.From, "from", 0, "")
	flags.IntVar(&c.search.Ring, "ring", 0, "")
	flags.IntVar(&c.search.Beam, "beam", 0, "")
	flags.IntVar(&c.search.Inner, "inner", 0, "")
	flags.IntVar(&c.search.States, "states", 0, "")
	flags.Func("o", "", cli.Path(&c.output, "file"))
	flags.Func("check", "", cli.Path(&c.check, "file"))
	flags.BoolVar(&c.quiet, "q", false, "")
	switch err := flags.Parse(args); {
	case err != nil:
		return nil, err
	case flags.NArg() > 0:
		return nil, fmt.Errorf("%q is not a flag", flags.Arg(0))
	case rules > 1:
		return nil, errors.New("give one -param or one -rule")
	case c.check != "" && c.output != "":
		return nil, errors.New("-check does not search, so there is no certificate for -o to save")
	}
	c.search.Graph = problems.Graphs[c.graph] // without -graph this is zero, a cylinder
	return c, nil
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
