package types

import (
	"cmp"
	"strconv"
	"strings"
	"time"
)

// A Moment is the value of a date, a time, or a part of a date: what a clock shows at its
// start, and maybe that clock's timezone. The parts that its type lacks are those of 1972-12-31T00:00:00.
// The year before 1 is 0.
type Moment struct {
	Seconds int64 // by that clock, since 1970 began
	Nanos   int32
	Zone    int16 // minutes ahead of UTC, or NoZone
}

// NoZone is the Zone of a moment that has none.
const NoZone = -1 << 15

// MaxYear bounds the year on both sides of 0, so that no arithmetic on seconds overflows.
const MaxYear = 999_999_999

const maxYearDigits = 9

// The Seconds at which -MaxYear starts and MaxYear ends. The calendar repeats every 400 years.
const (
	yearZero    = -719_528 * secondsPerDay
	manyCycles  = (MaxYear + 1) / 400 * 146_097 * secondsPerDay
	firstSecond = yearZero - manyCycles + 366*secondsPerDay
	lastSecond  = yearZero + manyCycles - 1
)

// MaxZone bounds a timezone, in minutes.
const MaxZone = 14 * 60

// MomentOf returns what a time's own clock shows, with its offset from UTC to the minute.
func MomentOf(t time.Time) Moment {
	_, offset := t.Zone()
	zone := min(max(offset/60, -MaxZone), MaxZone)
	return Moment{t.Unix() + int64(zone)*60, int32(t.Nanosecond()), int16(zone)}
}

// Clock returns what the moment's clock shows, as if that were in UTC.
func (m Moment) Clock() time.Time { return time.Unix(m.Seconds, int64(m.Nanos)).UTC() }

// Item makes a moment of a type, from the parts that the type has.
func (m Moment) Item(t Type) Item {
	if m.Seconds < firstSecond || m.Seconds > lastSecond {
		raiseYear()
	}
	switch daytime := (m.Seconds%secondsPerDay + secondsPerDay) % secondsPerDay; t {
	case DateTimeType, DateTimeStampType:
	case DateType:
		m.Seconds, m.Nanos = m.Seconds-daytime, 0
	case TimeType:
		m.Seconds = referenceDay + daytime
	default:
		year, month, day := m.Clock().Date()
		m.Seconds, m.Nanos = midnight(partsOf(t, year, month, day)), 0
	}
	return m.pack(t)
}

func raiseYear() { Raise("FODT0001", "the year is beyond the limit of %d", MaxYear) }

func (m Moment) pack(t Type) Item {
	return Item{head: uint64(t) | uint64(uint16(m.Zone))<<16 | uint64(m.Nanos)<<32, bits: uint64(m.Seconds)}
}

// Moment returns the value of a date, a time, or a part of a date.
func (i Item) Moment() Moment { return Moment{int64(i.bits), int32(i.head >> 32), int16(i.head >> 16)} }

// referenceDay is the start of 1972-12-31.
const referenceDay = 1095 * secondsPerDay

func midnight(year int, month time.Month, day int) int64 {
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Unix()
}

// layouts say how each type is written: Y is the year, M the month, D the day, and h the time of day.
var layouts = [...]string{"Y-M-DTh", "Y-M-DTh", "Y-M-D", "h", "Y-M", "Y", "--M-D", "---D", "--M"}

// partsOf replaces the parts of a date that a type lacks.
func partsOf(t Type, year int, month time.Month, day int) (int, time.Month, int) {
	switch t {
	case TimeType:
		return 1972, 12, 31
	case GYearMonthType:
		return year, month, 1
	case GYearType:
		return year, 1, 1
	case GMonthDayType:
		return 1972, month, day
	case GDayType:
		return 1972, 12, day
	case GMonthType:
		return 1972, month, 1
	}
	return year, month, day
}

func daysIn(year int, month time.Month) int {
	if month == time.February && year%4 == 0 && (year%100 != 0 || year%400 == 0) {
		return 29
	}
	return int([...]uint8{0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}[month])
}

// instant returns the seconds since 1970 began in UTC.
func (m Moment) instant(implicitZone int) int64 {
	if m.Zone == NoZone {
		return m.Seconds - 60*int64(implicitZone)
	}
	return m.Seconds - 60*int64(m.Zone)
}

func (m Moment) compare(other Moment, implicitZone int) int {
	return cmp.Or(cmp.Compare(m.instant(implicitZone), other.instant(implicitZone)), cmp.Compare(m.Nanos, other.Nanos))
}

func (m Moment) since(start Moment, implicitZone int) Duration {
	return Duration{Seconds: m.instant(implicitZone) - start.instant(implicitZone)}.plus(Duration{Nanos: m.Nanos - start.Nanos})
}

func (m Moment) add(t Type, d Duration) Moment {
	if t == TimeType {
		d.Seconds %= secondsPerDay
	}
	if max(d.Months, -d.Months) > 2*12*MaxYear || max(d.Seconds, -d.Seconds) > 1<<62 {
		raiseYear()
	}
	if d.Months != 0 {
		year, month, day := m.Clock().Date()
		months := int64(year)*12 + int64(month-1) + d.Months
		newMonth := (months%12+12)%12 + 1
		newYear := (months - newMonth + 1) / 12
		if max(newYear, -newYear) > MaxYear {
			raiseYear()
		}
		m.Seconds += midnight(int(newYear), time.Month(newMonth), min(day, daysIn(int(newYear), time.Month(newMonth)))) - midnight(year, month, day)
	}
	nanos := int64(m.Nanos) + int64(d.Nanos) + nanosPerSecond
	m.Seconds, m.Nanos = m.Seconds+d.Seconds+nanos/nanosPerSecond-1, int32(nanos%nanosPerSecond)
	return m
}

// A momentReader takes the fields of a moment from the start of its text.
type momentReader struct {
	text    string
	verdict refusal
}

func (r *momentReader) require(ok bool) {
	if !ok {
		r.verdict = malformed
	}
}

func (r *momentReader) accept(sign byte) bool {
	if r.text == "" || r.text[0] != sign {
		return false
	}
	r.text = r.text[1:]
	return true
}

// field reads two digits.
func (r *momentReader) field(least, most int) int {
	if len(r.text) >= 2 && r.text[0]-'0' <= 9 && r.text[1]-'0' <= 9 {
		if n := int(r.text[0]-'0')*10 + int(r.text[1]-'0'); least <= n && n <= most {
			r.text = r.text[2:]
			return n
		}
	}
	r.verdict = malformed
	return least
}

func (r *momentReader) year() (year int) {
	negative := r.accept('-')
	digits, rest := cutDigits(r.text)
	r.text = rest
	if len(digits) < 4 || len(digits) > 4 && digits[0] == '0' {
		r.verdict = malformed
	} else if len(digits) > maxYearDigits {
		r.verdict = yearOverflow
	} else if year, _ = strconv.Atoi(digits); negative {
		year = -year
	}
	return year
}

func (r *momentReader) clock() (seconds int, nanos int32) {
	seconds = r.field(0, 24) * 3600
	r.require(r.accept(':'))
	seconds += r.field(0, 59) * 60
	r.require(r.accept(':'))
	seconds += r.field(0, 59)
	if strings.HasPrefix(r.text, ".") {
		var ok bool
		nanos, r.text, ok = cutFraction(r.text)
		r.require(ok)
	}
	r.require(seconds < secondsPerDay || seconds == secondsPerDay && nanos == 0)
	return seconds, nanos
}

func (r *momentReader) zone() int16 {
	sign := 1
	switch {
	case r.text == "":
		return NoZone
	case r.accept('Z'):
		return 0
	case r.accept('-'):
		sign = -1
	default:
		r.require(r.accept('+'))
	}
	minutes := r.field(0, 14) * 60
	r.require(r.accept(':'))
	minutes += r.field(0, 59)
	r.require(minutes <= MaxZone)
	return int16(sign * minutes)
}

func parseMoment(text string, t Type) (Item, refusal) {
	r := momentReader{text: text}
	var m Moment
	var year, day, daytime int
	var month time.Month
	for _, sign := range []byte(layouts[t-DateTimeType]) {
		switch sign {
		case 'Y':
			year = r.year()
		case 'M':
			month = time.Month(r.field(1, 12))
		case 'D':
			day = r.field(1, 31)
		case 'h':
			daytime, m.Nanos = r.clock()
		default:
			r.require(r.accept(sign))
		}
	}
	m.Zone = r.zone()
	year, month, day = partsOf(t, year, month, day)
	r.require(r.text == "" && day <= daysIn(year, month) && (t != DateTimeStampType || m.Zone != NoZone))
	if t == TimeType {
		daytime %= secondsPerDay
	}
	if m.Seconds = midnight(year, month, day) + int64(daytime); m.Seconds > lastSecond && r.verdict == accepted {
		return Item{}, yearOverflow
	}
	return m.pack(t), r.verdict
}

func (m Moment) format(t Type) string {
	text, clock := make([]byte, 0, 40), m.Clock()
	two := func(n int) { text = append(text, byte('0'+n/10), byte('0'+n%10)) }
	year, month, day := clock.Date()
	for _, sign := range []byte(layouts[t-DateTimeType]) {
		switch sign {
		case 'Y':
			if year < 0 {
				text, year = append(text, '-'), -year
			}
			if year < 1000 {
				text = append(text, '0')
			}
			text = strconv.AppendInt(text, int64(year/100), 10)
			two(year % 100)
		case 'M':
			two(int(month))
		case 'D':
			two(day)
		case 'h':
			text = appendFraction(clock.AppendFormat(text, time.TimeOnly), m.Nanos)
		default:
			text = append(text, sign)
		}
	}
	switch zone := int(m.Zone); zone {
	case NoZone:
	case 0:
		text = append(text, 'Z')
	default:
		if text = append(text, '+'); zone < 0 {
			text[len(text)-1], zone = '-', -zone
		}
		two(zone / 60)
		text = append(text, ':')
		two(zone % 60)
	}
	return string(text)
}
