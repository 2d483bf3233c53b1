package fn

import (
	"time"

	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func dateTime(_ *context, args []sequence) sequence {
	if args[0].IsEmpty() || args[1].IsEmpty() {
		return sequence{}
	}
	date, m := args[0].Item().Moment(), args[1].Item().Moment()
	if m.Zone == types.NoZone {
		m.Zone = date.Zone
	} else if date.Zone != types.NoZone && date.Zone != m.Zone {
		types.Raise("FORG0008", "the date %s and the time %s have different timezones", args[0].Item(), args[1].Item())
	}
	// The day on which a time lies is after 1970.
	m.Seconds = date.Seconds + m.Seconds%secondsPerDay
	return m.Item(types.DateTimeType).Sequence()
}

func yearOf(_ *context, args []sequence) sequence { return partOfMoment(args[0], time.Time.Year) }

func monthOf(_ *context, args []sequence) sequence { return partOfMoment(args[0], time.Time.Month) }

func dayOf(_ *context, args []sequence) sequence { return partOfMoment(args[0], time.Time.Day) }

func hoursOf(_ *context, args []sequence) sequence { return partOfMoment(args[0], time.Time.Hour) }

func minutesOf(_ *context, args []sequence) sequence { return partOfMoment(args[0], time.Time.Minute) }

func partOfMoment[N ~int](arg sequence, part func(time.Time) N) sequence {
	if arg.IsEmpty() {
		return arg
	}
	return types.Count(int(part(arg.Item().Moment().Clock())))
}

func secondsOf(_ *context, args []sequence) sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	m := args[0].Item().Moment()
	return types.Seconds(int64(m.Clock().Second()), m.Nanos).Sequence()
}

func timezoneOf(_ *context, args []sequence) sequence {
	if args[0].IsEmpty() || args[0].Item().Moment().Zone == types.NoZone {
		return sequence{}
	}
	return types.Duration{Seconds: int64(args[0].Item().Moment().Zone) * secondsPerMinute}.Item(types.DayTimeDurationType).Sequence()
}

func adjustToTimezone(c *context, args []sequence) sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	zone := int16(c.Zone)
	if len(args) > 1 {
		zone = timezoneIn(args[1])
	}
	m := args[0].Item().Moment()
	if m.Zone != types.NoZone && zone != types.NoZone {
		m.Seconds += int64(zone-m.Zone) * secondsPerMinute
	}
	m.Zone = zone
	return m.Item(args[0].Type().Primitive()).Sequence()
}

// timezoneIn returns the timezone that an argument of type xs:dayTimeDuration? stands for.
func timezoneIn(arg sequence) int16 {
	if arg.IsEmpty() {
		return types.NoZone
	}
	d := arg.Item().Duration()
	if d.Nanos != 0 || d.Seconds%secondsPerMinute != 0 || max(d.Seconds, -d.Seconds) > types.MaxZone*secondsPerMinute {
		types.Raise("FODT0003", "%s is not a timezone, which is whole minutes from -PT14H to PT14H", arg.Item())
	}
	return int16(d.Seconds / secondsPerMinute)
}
