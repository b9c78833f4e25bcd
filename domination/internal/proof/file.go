package proof

import (
	"bytes"
	"encoding/json"
	"regexp"
)

// Parse reads a list of certificates in JSON. It checks only the syntax.
func Parse(data []byte) ([]Certificate, error) {
	var list []Certificate
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&list); err != nil {
		return nil, reject("%v", err)
	}
	if len(bytes.TrimSpace(data[decoder.InputOffset():])) > 0 {
		return nil, reject("there is text after the list")
	}
	if len(list) == 0 {
		return nil, reject("the list is empty")
	}
	return list, nil
}

var (
	innermost = regexp.MustCompile(`[\[{][^\[\]{}]*[\]}]`)
	lineBreak = regexp.MustCompile(`\n\s*`)
)

// Format writes a list of certificates in JSON, with a line for each row of a seed.
func Format(list []Certificate) []byte {
	data, _ := json.MarshalIndent(list, "", " ") // integers and strings cannot fail
	data = innermost.ReplaceAllFunc(data, func(part []byte) []byte { return lineBreak.ReplaceAll(part, []byte(" ")) })
	return append(data, '\n')
}
