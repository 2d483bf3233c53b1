package fn

import (
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func position(_ *context, focus []sequence) sequence { return RequireFocus(focus[1]) }

func last(_ *context, focus []sequence) sequence { return RequireFocus(focus[2]) }

func currentDateTime(c *context, _ []sequence) sequence { return nowAs(c, types.DateTimeStampType) }

func currentDate(c *context, _ []sequence) sequence { return nowAs(c, types.DateType) }

func currentTime(c *context, _ []sequence) sequence { return nowAs(c, types.TimeType) }

func nowAs(c *context, t types.Type) sequence { return types.MomentOf(c.Now).Item(t).Sequence() }

func implicitTimezone(c *context, _ []sequence) sequence {
	return types.Duration{Seconds: 60 * int64(c.Zone)}.Item(types.DayTimeDurationType).Sequence()
}

func defaultCollation(c *context, _ []sequence) sequence { return ofString(c.Collation.URI()) }

func defaultLanguage(*context, []sequence) sequence {
	return types.Text(types.LanguageType, "en").Sequence()
}

func staticBaseURI(c *context, _ []sequence) sequence {
	if c.BaseURI == "" {
		return sequence{}
	}
	return types.Text(types.AnyURIType, c.BaseURI).Sequence()
}
