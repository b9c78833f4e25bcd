package checkpoint

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/sweep"
	"github.com/tropical/tropical/minplus/walk"
)

// version is the format version of both kinds of file.
const version = 1

// kind distinguishes the files of a sweep from those of a pruning. A program that knows
// only one kind ignores the other.
type kind struct {
	extension string
	signature string // the first word of a file
	records   string // what messages call its records
}

var (
	stripeFiles = kind{".stripes", "minplus-checkpoint", "stripes"}
	rowFiles    = kind{".rows", "minplus-pruning", "rows"}
)

func checksum(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:8])
}

// withChecksum returns the line that stores a text: the text, its checksum and a newline.
func withChecksum(text string) string { return text + " " + checksum(text) + "\n" }

// verifyChecksum splits the checksum off a line that has no newline, and tests it.
func verifyChecksum(line string) (text string, ok bool) {
	text, sum := cutLast(line)
	return text, sum == checksum(text)
}

func cutLast(text string) (before, field string) {
	space := strings.LastIndexByte(text, ' ')
	return text[:max(0, space)], text[space+1:]
}

// key is the part of the header that identifies the problem.
func (p Problem) key(k kind) string {
	key := fmt.Sprintf("%s %d %x", k.signature, version, p.Digest)
	if k == stripeFiles {
		key += " " + strconv.Itoa(p.Stripes)
	}
	return key
}

// tag is a short hash of the key. Every record has it, and so identifies its problem even
// if the file's header is lost.
func (p Problem) tag(k kind) string { return checksum(p.key(k)) }

func (p Problem) header(k kind) string {
	// %+q writes only ASCII. What %q escapes depends on the version of Unicode.
	return fmt.Sprintf("%s %+q", p.key(k), p.Name)
}

// versionOf returns the version that a first line claims, or 0. It ignores the
// checksum, which a later version is free to change.
func (k kind) versionOf(line string) uint64 {
	rest, ok := strings.CutPrefix(line, k.signature+" ")
	if !ok {
		return 0
	}
	number, _, _ := strings.Cut(rest, " ")
	claimed, _ := strconv.ParseUint(number, 10, 64)
	return claimed
}

// checkVersion refuses the first line of a newer format.
func (k kind) checkVersion(path, line string) error {
	if claimed := k.versionOf(line); claimed > version {
		return fmt.Errorf("%w: %s has format version %d, newer than this program's %d", ErrMismatch, path, claimed, version)
	}
	return nil
}

// parseHeader is the inverse of [Problem.header] and withChecksum.
func parseHeader(line string, k kind) (p Problem, ok bool) {
	text, intact := verifyChecksum(line)
	fields := strings.SplitN(text, " ", 5)
	if !intact || len(fields) < 4 {
		return p, false
	}
	digest, _ := hex.DecodeString(fields[2])
	copy(p.Digest[:], digest)
	if k == stripeFiles {
		p.Stripes, _ = strconv.Atoi(fields[3])
	}
	p.Name = nameIn(text)
	// A field that failed to parse makes the key differ from the text.
	return p, p.Stripes >= 0 && strings.HasPrefix(text, p.key(k)+" ")
}

// nameIn returns the name of the problem in the text of a header.
func nameIn(header string) string {
	name, _ := strconv.Unquote(header[max(0, strings.IndexByte(header, '"')):])
	return name
}

// formatStripe writes "INDEX N0 A B", and then "TRACE:ROW" for each power. B is "inf" if
// the stripe vanishes, and so is an infinite trace.
func formatStripe(s sweep.Stripe) string {
	text := fmt.Appendf(nil, "%d %d %d ", s.Index, s.N0, s.A)
	if s.Vanishes {
		text = append(text, "inf"...)
	} else {
		text = strconv.AppendInt(text, s.B, 10)
	}
	for k, trace := range s.Traces {
		if trace == minplus.Inf64 {
			text = append(text, " inf"...)
		} else {
			text = fmt.Appendf(text, " %d:%d", trace, s.TraceRows[k])
		}
	}
	return string(text)
}

func parseStripe(text string) (s sweep.Stripe, ok bool) {
	fields := strings.Split(text, " ")
	if len(fields) < 4 {
		return s, false
	}
	ok = true
	number := func(field string, bits int) int64 {
		n, err := strconv.ParseInt(field, 10, bits)
		ok = ok && err == nil && n != minplus.Inf64
		return n
	}
	count := func(field string) int {
		n := int(number(field, strconv.IntSize))
		ok = ok && n >= 0
		return n
	}
	s.Index, s.N0, s.A = count(fields[0]), count(fields[1]), count(fields[2])
	if s.Vanishes = fields[3] == "inf"; !s.Vanishes {
		s.B = number(fields[3], 64)
	}
	traces := fields[4:]
	s.Traces, s.TraceRows = make([]int64, len(traces)), make([]int, len(traces))
	for k, field := range traces {
		s.Traces[k], s.TraceRows[k] = minplus.Inf64, -1
		if field != "inf" {
			trace, row, _ := strings.Cut(field, ":")
			s.Traces[k], s.TraceRows[k] = number(trace, 64), count(row)
		}
	}
	return s, ok && s.N0 >= 1 && s.A >= 1 && len(traces)-s.N0 == s.A
}

// formatRows writes the states, or "-" for none, and then the stripe with From as its index.
func formatRows(r walk.Record) string {
	states := make([]string, len(r.States))
	for i, state := range r.States {
		states[i] = strconv.Itoa(state)
	}
	r.Index = r.From
	return cmp.Or(strings.Join(states, ","), "-") + " " + formatStripe(r.Stripe)
}

func parseRows(text string) (r walk.Record, ok bool) {
	states, stripe, _ := strings.Cut(text, " ")
	r.Stripe, ok = parseStripe(stripe)
	r.From, r.Index = r.Index, 0
	if states == "-" {
		return r, ok
	}
	for field := range strings.SplitSeq(states, ",") {
		state, err := strconv.Atoi(field)
		if err != nil || state < 0 {
			return r, false
		}
		r.States = append(r.States, state)
	}
	return r, ok
}
