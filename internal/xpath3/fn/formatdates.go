package fn

import (
	"strings"

	"github.com/xtwig/xtwig/internal/xpath3/picture"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

var (
	datePictures cache[string, *picture.Date]
	knownPlaces  cache[string, *picture.Place]
)

func formatMoment(c *context, args []sequence) sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	// A marker takes far more room than its text, so fewer long pictures are kept.
	const weight = 8
	written := text(args[1])
	p := datePictures.get(written, weight*min(len(written), maxCachedKey), func() (string, *picture.Date) {
		own := pictureToParse(c, written)
		return own, picture.ParseDate(own)
	})
	var locale picture.Locale
	if len(args) > 2 {
		locale = picture.Locale{Foreign: isForeign(c, text(args[2])), Calendar: calendarNamed(c, args[3]), Place: placeNamed(c, text(args[4]))}
	}
	return ofString(p.Format(c, args[0].Item(), locale))
}

// isForeign reports whether a text names a language other than English.
func isForeign(c *context, language string) bool {
	if primary, _, _ := strings.Cut(types.TrimSpace(language), "-"); primary == "" || strings.EqualFold(primary, "en") {
		return false
	}
	return types.IsCastable(c, types.String(language), types.LanguageType)
}

func calendarNamed(c *context, arg sequence) (calendar picture.Calendar) {
	if arg.IsEmpty() {
		return calendar
	}
	name, valid := expandEQName(c, text(arg))
	calendar, known := picture.LookupCalendar(name)
	if !valid || !known {
		types.Raise("FOFD1340", "%s does not name a calendar, as AD and ISO do", types.Quote(text(arg)))
	}
	return calendar
}

func placeNamed(c *context, name string) *picture.Place {
	if name == "" || len(name) > maxCachedKey {
		return nil
	}
	return knownPlaces.get(name, len(name), func() (string, *picture.Place) {
		const fileWork = 1 << 12
		c.Spend(fileWork)
		own := strings.Clone(name)
		return own, picture.LookupPlace(own)
	})
}
