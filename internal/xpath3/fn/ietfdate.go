package fn

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// parseIETFDate rewrites the date as an xs:dateTime, and leaves it to the cast to check the fields.
func parseIETFDate(c *context, args []sequence) sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	c.Spend(32 + len(text(args[0])))
	r := ietfReader{text: types.TrimSpace(text(args[0]))}
	rewritten := r.dateTime()
	result, valid := types.TryCast(c, types.String(rewritten), types.DateTimeType)
	if r.failed || r.text != "" || !valid {
		types.Raise("FORG0010", "%s is not a valid date of mail or HTTP, such as Wed, 06 Jun 1994 07:29:35 GMT", types.Quote(text(args[0])))
	}
	return result.Sequence()
}

var (
	ietfDays   = []string{"mon", "tue", "wed", "thu", "fri", "sat", "sun", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"}
	ietfMonths = []string{"jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"}
	ietfZones  = []string{"ut", "utc", "gmt", "est", "edt", "cst", "cdt", "mst", "mdt", "pst", "pdt"}
	// ietfOffsets are those of ietfZones.
	ietfOffsets = []string{"Z", "Z", "Z", "-05:00", "-04:00", "-06:00", "-05:00", "-07:00", "-06:00", "-08:00", "-07:00"}
)

// An ietfReader takes the fields of a date from the start of its text, and returns them as XML Schema writes them.
type ietfReader struct {
	text   string
	failed bool
}

func (r *ietfReader) dateTime() string {
	if r.name(ietfDays) >= 0 {
		r.accept(",")
		r.require(r.space())
	}
	var year, day, clock, zone string
	month := r.name(ietfMonths)
	if month >= 0 {
		r.dash()
		day = r.field(1)
		r.require(r.space())
		clock, zone = r.clock(), r.zone()
		r.require(r.space())
		year = r.year()
	} else {
		day = r.field(1)
		r.dash()
		month = r.name(ietfMonths)
		r.dash()
		year = r.year()
		r.require(r.space())
		clock, zone = r.clock(), r.zone()
	}
	return year + "-" + "00010203040506070809101112"[2*(month+1):][:2] + "-" + day + "T" + clock + zone
}

func (r *ietfReader) require(ok bool) { r.failed = r.failed || !ok }

func (r *ietfReader) accept(sign string) (found bool) {
	r.text, found = strings.CutPrefix(r.text, sign)
	return found
}

// span reads the bytes of a class.
func (r *ietfReader) span(belongs func(byte) bool) (read string) {
	end := 0
	for end < len(r.text) && belongs(r.text[end]) {
		end++
	}
	read, r.text = r.text[:end], r.text[end:]
	return read
}

func (r *ietfReader) space() bool {
	return r.span(func(b byte) bool { return b == ' ' || b == '\t' || b == '\n' || b == '\r' }) != ""
}

func (r *ietfReader) digits() string { return r.span(func(b byte) bool { return b-'0' <= 9 }) }

// name reads one of some names in any case, and returns its place. Failing that it reads nothing, and returns -1.
func (r *ietfReader) name(names []string) int {
	ahead := *r
	word := ahead.span(func(b byte) bool { return b|0x20-'a' < 26 })
	place := slices.IndexFunc(names, func(name string) bool { return len(name) == len(word) && strings.EqualFold(name, word) })
	if place >= 0 {
		*r = ahead
	}
	return place
}

// dash reads what stands between the day, the month and the year.
func (r *ietfReader) dash() {
	spaced, dashed := r.space(), r.accept("-")
	r.space()
	r.require(spaced || dashed)
}

// field reads from so many digits up to two, and returns two.
func (r *ietfReader) field(least int) string { return r.padded(r.digits(), least) }

func (r *ietfReader) padded(digits string, least int) string {
	if len(digits) < least || len(digits) > 2 {
		r.failed = true
		return ""
	}
	return "00"[len(digits):] + digits
}

func (r *ietfReader) year() string {
	switch digits := r.digits(); len(digits) {
	case 2:
		return "19" + digits
	case 4:
		return digits
	}
	r.failed = true
	return ""
}

func (r *ietfReader) clock() string {
	hours, seconds, fraction := r.field(1), "00", "0"
	r.require(r.accept(":"))
	minutes := r.field(2)
	if r.accept(":") {
		if seconds = r.field(2); r.accept(".") {
			fraction = r.digits()
		}
	}
	const nanoDigits = 9
	return hours + ":" + minutes + ":" + seconds + "." + fraction[:min(len(fraction), nanoDigits)]
}

func (r *ietfReader) zone() string {
	start := r.text
	r.space()
	if place := r.name(ietfZones); place >= 0 {
		return ietfOffsets[place]
	}
	sign := r.text[:min(len(r.text), 1)]
	if !r.accept("+") && !r.accept("-") {
		r.text = start
		return "Z"
	}
	hours, minutes := r.digits(), ""
	if len(hours) > 2 {
		hours, minutes = hours[:len(hours)-2], hours[len(hours)-2:]
	} else if r.accept(":") {
		minutes = r.digits()
	}
	r.comment()
	return sign + r.padded(hours, 1) + ":" + r.padded(cmp.Or(minutes, "00"), 2)
}

// comment reads the name of a timezone in parentheses, if there is one.
func (r *ietfReader) comment() {
	start := r.text
	if r.space(); !r.accept("(") {
		r.text = start
		return
	}
	r.space()
	r.require(r.name(ietfZones) >= 0)
	r.space()
	r.require(r.accept(")"))
}
