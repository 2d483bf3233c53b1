package picture

import (
	"math"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// A Locale is the language, the calendar and the place that were asked for. The zero Locale is
// English and AD, in no place.
type Locale struct {
	// Foreign says that the language is not English, which the result will be in all the same.
	Foreign  bool
	Calendar Calendar
	Place    *Place // or nil
}

// A Calendar is one of those that count days as the Gregorian one does.
type Calendar uint8

// The calendars.
const (
	annoDomini Calendar = iota
	commonEra
	iso
	unsupported // any other, for which AD stands in
)

var calendars = [...]struct{ name, before, since string }{
	annoDomini: {"AD", "BC", "AD"}, commonEra: {"CE", "BCE", "CE"}, iso: {"ISO", "-", ""}, unsupported: {"AD", "BC", "AD"},
}

var otherCalendars = []string{
	"AH", "AME", "AM", "AP", "AS", "BE", "CB", "CL", "CS", "EE", "FE", "JE", "KE", "KY", "ME", "MS", "NS", "OS", "RS", "SE", "SH", "SS", "TE", "VE", "VS",
}

// LookupCalendar returns the calendar with an expanded name, and reports whether there can be one.
func LookupCalendar(name types.QName) (Calendar, bool) {
	for calendar := range unsupported {
		if name.URI == "" && name.Local == calendars[calendar].name {
			return calendar, true
		}
	}
	return unsupported, name.URI != "" || slices.Contains(otherCalendars, name.Local)
}

// A reading is a moment, taken apart for its markers.
type reading struct {
	clock     time.Time
	year, day int
	month     time.Month
	zone      int16
	zoneName  string // or empty
	calendar  Calendar
}

// Format writes an xs:dateTime, an xs:date or an xs:time.
func (p *Date) Format(c *types.Context, value types.Item, locale Locale) string {
	if t := value.Type(); t == types.TimeType && p.datePart != 0 {
		types.Raise("FOFD1350", "an xs:time has no component [%c]; format-dateTime() takes a date and a time", p.datePart)
	} else if t == types.DateType && p.timePart != 0 {
		types.Raise("FOFD1350", "an xs:date has no component [%c]; format-dateTime() takes a date and a time", p.timePart)
	}
	moment, r := value.Moment(), reading{calendar: locale.Calendar}
	if locale.Place != nil {
		moment, r.zoneName = locale.Place.localize(value, c.Now)
	}
	r.clock, r.zone = moment.Clock(), moment.Zone
	r.year, r.month, r.day = r.clock.Date()

	dst := c.Buffer(int(min(p.size, math.MaxInt)))
	if locale.Calendar == unsupported {
		dst = append(dst, "[Calendar: AD]"...)
	}
	if locale.Foreign {
		dst = append(dst, "[Language: en]"...)
	}
	for i := range p.markers {
		m := &p.markers[i]
		c.Spend(8 + m.least + len(m.before))
		dst = m.append(append(dst, m.before...), &r)
	}
	return c.Finish(append(dst, p.end...))
}

func (m *marker) append(dst []byte, r *reading) []byte {
	var room numeralRoom
	start := len(dst)
	switch {
	case m.isZone():
		if dst = m.appendZone(dst, r); len(dst) == start {
			return dst
		}
	case m.style == named:
		dst = append(dst, m.name(r)...)
		m.letters.apply(dst[start:])
	case m.component == 'f':
		const nanoDigits = 9
		fraction := room.ofInt(r.clock.Nanosecond())
		fraction.point -= nanoDigits
		return m.digits.appendFraction(dst, fraction.truncated(m.most))
	default:
		dst = m.numbering.append(dst, room.ofInt(m.value(r)))
	}
	if m.least > 0 {
		dst = append(dst, strings.Repeat(" ", max(m.least-utf8.RuneCount(dst[start:]), 0))...)
	}
	return dst
}

// value returns a component that is a whole number.
func (m *marker) value(r *reading) int {
	switch m.component {
	case 'Y':
		const yearDigits = 9
		year := max(r.year, -r.year)
		if m.most <= yearDigits {
			year %= int(math.Pow10(m.most))
		}
		return year
	case 'M':
		return int(r.month)
	case 'D':
		return r.day
	case 'd':
		return r.clock.YearDay()
	case 'F':
		return r.weekday()
	case 'W':
		_, week := r.clock.ISOWeek()
		return week
	case 'w':
		// A week belongs to the month of its Thursday.
		return (r.clock.AddDate(0, 0, int(time.Thursday)-r.weekday()).Day() + 6) / 7
	case 'H':
		return r.clock.Hour()
	case 'h':
		return (r.clock.Hour()+11)%12 + 1
	case 'm':
		return r.clock.Minute()
	}
	return r.clock.Second()
}

// weekday counts from Monday, which is 1.
func (r *reading) weekday() int { return int(r.clock.Weekday()+6)%7 + 1 }

// name returns that of a component, no longer than the marker allows.
func (m *marker) name(r *reading) (name string) {
	switch m.component {
	case 'M':
		name = r.month.String()
	case 'F':
		day := r.clock.Weekday()
		if name = day.String(); len(name) > m.most && len(shortWeekdays[day]) >= m.least {
			name = shortWeekdays[day]
		}
	case 'P':
		name = [...]string{"Am", "Pm"}[r.clock.Hour()/12]
	case 'C':
		name = calendars[r.calendar].name
	case 'E':
		if name = calendars[r.calendar].since; r.year < 0 || r.year == 0 && r.calendar != iso {
			name = calendars[r.calendar].before
		}
	}
	return name[:min(len(name), m.most)]
}
