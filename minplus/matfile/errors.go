package matfile

import (
	"fmt"
	"reflect"
	"strings"
)

// Error says what is wrong or doubtful in the contents of a file, and where.
// If other [Options] would resolve the problem, its message names them.
type Error struct {
	// Path is empty unless the file was read by [ReadFile] or [ReadTableFile].
	Path string
	// Line and Column count from 1, and Column in characters. They are 0 where
	// they do not apply; for an .npy file the message names the entry.
	Line, Column int
	// MaybeInf, if not empty, is an entry that might stand for
	// infinity, as [Options.Inf] would take it.
	MaybeInf string
	// Err is the cause. It matches [wide.ErrOverflow] for a number out of
	// range, and [wide.ErrMemory] for a matrix that is too large.
	Err error

	advice *[]advice // a pointer, so that Error stays comparable
	misfit bool      // the text does not fit the layout, so another layout may be right
}

// advice is one way to settle an error or a note.
type advice struct {
	condition string  // completes "if …", as in "it is a header"
	change    Options // the fields to set; the others are zero
}

// Error gives the place, the cause and any advice.
func (e *Error) Error() string { return e.Describe(spellOptions) }

// Describe is [Error.Error] for a program whose users do not set [Options]
// themselves. For each piece of advice it calls spell, with the fields to change
// set and the others zero. Spell returns the instruction for the user, such as
// "add -header yes".
func (e *Error) Describe(spell func(change Options) string) string {
	var message string
	if e.Path != "" {
		message = e.Path + ": "
	}
	switch {
	case e.Column > 0:
		message += fmt.Sprintf("line %d, column %d: ", e.Line, e.Column)
	case e.Line > 0:
		message += fmt.Sprintf("line %d: ", e.Line)
	}
	message += e.Err.Error()
	for _, a := range e.allAdvice() {
		message += "; if " + a.condition + ", " + spell(a.change)
	}
	return message
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

func (e *Error) allAdvice() []advice {
	if e.advice == nil {
		return nil
	}
	return *e.advice
}

// adviser adds advice to a note or an error. It is not itself an error, so a chain
// of calls can end without its result being used.
type adviser struct{ *Error }

func (a adviser) advise(condition string, change Options) adviser {
	a.advice = new(append(a.allAdvice(), advice{condition, change}))
	return a
}

// advise adds a piece of advice to an error that is about to be returned.
func (e *Error) advise(condition string, change Options) *Error {
	return adviser{e}.advise(condition, change).Error
}

// spellOptions writes the fields that are set as Go source.
func spellOptions(change Options) string {
	var fields []string
	for field, value := range reflect.ValueOf(change).Fields() {
		switch {
		case value.IsZero():
		case value.Kind() == reflect.Pointer:
			fields = append(fields, fmt.Sprintf("Options.%s = new(%v)", field.Name, value.Elem()))
		default:
			fields = append(fields, fmt.Sprintf("Options.%s = %#v", field.Name, value))
		}
	}
	return "set " + strings.Join(fields, " and ")
}

// with returns o with the fields that are set in change.
func (o Options) with(change Options) Options {
	for field, value := range reflect.ValueOf(change).Fields() {
		if !value.IsZero() {
			reflect.ValueOf(&o).Elem().FieldByIndex(field.Index).Set(value)
		}
	}
	return o
}

func errorf(format string, args ...any) *Error {
	return &Error{Err: fmt.Errorf(format, args...)}
}

// within puts the part of the data that the error concerns in front of its message.
func (e *Error) within(format string, args ...any) *Error {
	e.Err = fmt.Errorf(format+": %w", append(args, e.Err)...)
	return e
}

// misfitf is errorf for an error that may come from a wrong layout.
func misfitf(format string, args ...any) *Error {
	return &Error{Err: fmt.Errorf(format, args...), misfit: true}
}

// matching has a message of its own, and matches kind under errors.Is.
type matching struct {
	error
	kind error
}

func (m matching) Unwrap() error { return m.kind }

// adviseInf adds the value of Options.Inf that would make e.MaybeInf a missing arc.
// That option can name an empty cell and one other spelling, but no more.
func (r *reading) adviseInf(e *Error) {
	condition := "it means infinity"
	if r.Max {
		condition = "it means no arc"
	}
	switch {
	case e.MaybeInf == "":
	case r.Inf == "":
		adviser{e}.advise(condition, Options{Inf: e.MaybeInf})
	case r.inf.empty && r.inf.text == "":
		adviser{e}.advise(condition+" too", Options{Inf: emptyCell + "," + e.MaybeInf})
	case e.MaybeInf == emptyCell:
		adviser{e}.advise(condition+" too", Options{Inf: emptyCell + "," + r.Inf})
	}
}
