package matfile

import "testing"

const mm = "%%MatrixMarket matrix "

var marketFiles = []struct{ file, inf, want string }{
	{mm + "coordinate integer general\n% c\n\n2 3 4\n1 1 0\n2 3 7\n2 3 -5\n2 3 6\n", "", "0 inf inf / inf inf -5"},
	{mm + "coordinate real general\n1 3 3\n1 1 1.000\n1.0 2 Inf\n1 3 9.999e3\n", "9999", "1 inf inf"},
	{mm + "coordinate pattern symmetric\n3 3 2\n2 1\n3 3\n", "", "inf 1 inf / 1 inf inf / inf inf 1"},
	{mm + "coordinate integer symmetric\n2 2 2\n2 1 5\n1 2 3\n", "", "inf 3 / 3 inf"},
	{mm + "coordinate integer skew-symmetric\n2 2 1\n2 1 -32766\n", "", "inf 32766 / -32766 inf"},
	{mm + "coordinate integer general\n1 2 0\n", "", "inf inf"},
	{mm + "array integer general\n2 3\n1\n2\n3\n4\n5\n6\n", "", "1 3 5 / 2 4 6"},
	{mm + "array real symmetric\n3 3\n1\n2\n3\n4\ninf\n6\n", "", "1 2 3 / 2 4 inf / 3 inf 6"},
	{mm + "array integer skew-symmetric\n3 3\n1\n2\n3\n", "", "0 -1 -2 / 1 0 -3 / 2 3 0"},
	{"\n% saved by hand\n%matrixmarket MATRIX Array Integer General\n1 1\n4", "", "4"},
}

func TestMatrixMarket(t *testing.T) {
	for _, c := range marketFiles {
		wantMatrix(t, c.file, c.inf, c.want)
	}
}

func TestMatrixMarketErrors(t *testing.T) {
	const general = "coordinate integer general\n"
	for file, want := range map[string]string{
		"coordinate integer\n":                              "line 1: the banner must be",
		"coordinate complex general\n":                      `the field "complex"`,
		"sparse integer general\n":                          `the layout "sparse"`,
		"array integer lower\n":                             `the symmetry "lower"`,
		"array pattern general\n":                           "cannot be a pattern",
		general:                                             "ends before the size",
		general + "2 2\n":                                   `expected "rows columns entries"`,
		general + "2 -2 0\n":                                "line 2, column 3",
		general + "2 2 1\n0 1 5\n":                          `line 3, column 1: the row "0" is not in 1…2`,
		general + "2 2 1\n1 3 5\n":                          `line 3, column 3: the column "3"`,
		general + "2 2 1\n1 1\n":                            `expected "row column value"`,
		general + "2 2 1\n1 1 32767\n":                      "line 3, column 5: 32767 is outside",
		general + "2 2 1\n1 1 1,000\n":                      "may mean 1 or 1000",
		general + "2 2 2\n1 1 5\n":                          "ends after 1 of its 2 entries",
		general + "2 2 1\n1 1 5\n2 2 5\n":                   "line 4: the size line promised 1",
		"array integer symmetric\n2 3\n":                    "must be square",
		"array integer general\n2 2\n1 2\n3 4\n":            `line 3, column 3: expected "value"`,
		"array integer skew-symmetric\n2 2\n-32767\n":       "in the mirror image, 32767 is outside",
		"array real skew-symmetric\n2 2\ninf\n":             "infinity has no negative",
		"coordinate integer skew-symmetric\n2 2 1\n1 1 3\n": "diagonal",
		general + "4294967296 4294967296 0\n":               "beyond the limit",
		general + "99999999999999999999999 1 0\n":           "not a possible number of rows",
	} {
		wantError(t, mm+file, "", want)
	}
}
