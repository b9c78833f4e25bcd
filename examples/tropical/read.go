package main

import (
	"errors"
	"strings"

	"github.com/tropical/tropical/minplus/matfile"
)

// readOperands sets j.a and j.b and, for load, j.demand.
func (j *job) readOperands() (err error) {
	if j.a, err = j.read(j.files[0], j.options, flagAdviser(j.options)); err != nil {
		return err
	}
	j.b = j.a
	switch j.name {
	case "load":
		return j.readDemand()
	case "mul":
		return j.readRightFactor()
	case "eigen":
		if j.a.Second == nil && len(j.a.UnreadColumns) > 0 {
			j.note("every arc counts as having one token; if a column holds the tokens, name it with -tokens (not read: %s)",
				strings.Join(abridge(mapSlice(j.a.UnreadColumns, matfile.Quote)), ", "))
		}
	}
	return nil
}

// readRightFactor reads the second file of mul, and matches its rows with the columns of the first.
func (j *job) readRightFactor() (err error) {
	if j.files[1] != j.files[0] {
		if j.b, err = j.read(j.files[1], j.options, flagAdviser(j.options)); err != nil {
			return err
		}
	}
	if j.a, j.b, err = matfile.Align(j.a, j.b); err != nil {
		return err
	}
	for _, note := range j.a.Notes {
		j.note("%v", note)
	}
	return nil
}

// readDemand reads the second file of load. The flags describe only the network, so the
// advice about this file is to edit or convert it. An edge list must be edited, since
// converting it would keep only the least demand of a repeated pair.
func (j *job) readDemand() (err error) {
	j.demand, err = j.read(j.files[1], matfile.Options{}, func(change matfile.Options) string {
		if change.Edges != "" {
			return "give the file just three columns, under the header from,to,weight"
		}
		return flagAdviser(matfile.Options{})(change) +
			" to the command 'tropical convert -labels -o NEW.csv' and, unless the file repeats a pair, load its result"
	})
	if err == nil && j.a.RowNames != nil && (j.demand.RowNames == nil || j.demand.ColNames == nil) {
		j.note("%s lacks labels, so its rows and columns stand for the network's vertices in order, starting with %s",
			j.files[1], quoted(j.a.RowNames[0]))
	}
	return err
}

// read reads a file, or standard input for "-", and shows the notes about it.
func (j *job) read(path string, opts matfile.Options, advise adviser) (table *matfile.Table, err error) {
	if path == "-" {
		path = "standard input"
		table, err = matfile.ReadTable(j.stdin, opts)
	} else {
		table, err = matfile.ReadTableFile(path, opts)
	}
	if err != nil {
		return nil, describeFileError(err, path, advise)
	}
	for _, note := range table.Notes {
		j.note("%v", describeFileError(note, path, advise))
	}
	table.Notes = nil // they have been shown
	return table, nil
}

// describeFileError rewrites an error or a note of package matfile, so that it names the
// file and gives advice that a user of the command can follow. Other errors are unchanged.
func describeFileError(err error, path string, advise adviser) error {
	if e, ok := errors.AsType[*matfile.Error](err); ok {
		e.Path = path
		return errors.New(e.Describe(advise))
	}
	return err
}
