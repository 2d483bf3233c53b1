package picture

import (
	"cmp"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// A Place is a zone of the IANA database, or a country.
type Place struct {
	zones []*time.Location
	// isCountry says that the zones only name offsets, and that no moment is moved to one.
	isCountry bool
}

// LookupPlace returns the place with a name, or nil if it is not known. It reads the system's database of zones.
func LookupPlace(name string) *Place {
	p, names := &Place{isCountry: strings.EqualFold(name, "us")}, []string{name}
	if p.isCountry {
		names = []string{"America/New_York", "America/Chicago", "America/Denver", "America/Los_Angeles", "America/Anchorage", "Pacific/Honolulu"}
	} else if !isZoneName(name) {
		return nil
	}
	for _, each := range names {
		zone, err := time.LoadLocation(each)
		if err != nil {
			return nil
		}
		p.zones = append(p.zones, zone)
	}
	return p
}

// isZoneName reports whether a name has the form of Area/Location, or is UTC. Any other might be
// the machine's own zone, or some other file.
func isZoneName(name string) bool {
	const capitals, longest = "ABCDEFGHIJKLMNOPQRSTUVWXYZ", 64
	for part := range strings.SplitSeq(name, "/") {
		if len(name) > longest || strings.IndexAny(part, capitals) != 0 || strings.Trim(part, capitals+"abcdefghijklmnopqrstuvwxyz0123456789_+-") != "" {
			return false
		}
	}
	return strings.Contains(name, "/") || name == "UTC"
}

// localize returns a moment as the clocks of the place show it, and the name of its timezone if that has one.
func (p *Place) localize(value types.Item, now time.Time) (m types.Moment, zoneName string) {
	if m = value.Moment(); m.Zone == types.NoZone {
		return m, ""
	}
	instant := m.Clock().Add(-time.Duration(m.Zone) * time.Minute)
	for _, zone := range p.zones {
		local := instant.In(zone)
		if value.Type() == types.TimeType {
			local = instant.In(standardTime(zone, now.Year()))
		}
		if moved := types.MomentOf(local); moved.Zone == m.Zone || !p.isCountry {
			// The database has an offset, such as -03, where there is no name.
			if zoneName, _ = local.Zone(); strings.ContainsAny(zoneName, "+-") {
				zoneName = ""
			}
			return moved, zoneName
		}
	}
	return m, ""
}

// standardTime returns a zone as it is in a year without daylight saving, for a time that has no date.
func standardTime(zone *time.Location, year int) *time.Location {
	winter := time.Date(year, time.January, 1, 0, 0, 0, 0, zone)
	if winter.IsDST() {
		winter = winter.AddDate(0, 6, 0)
	}
	return time.FixedZone(winter.Zone())
}

// militaryLetters are those of the whole hours from -12 to 12.
const militaryLetters = "YXWVUTSRQPONZABCDEFGHIKLM"

func (m *marker) appendZone(dst []byte, r *reading) []byte {
	zone := int(r.zone)
	switch {
	case zone == types.NoZone && m.style == military:
		return append(dst, 'J')
	case zone == types.NoZone:
		return dst
	case m.style == military && zone%60 == 0 && max(zone, -zone) <= 12*60:
		return append(dst, militaryLetters[zone/60+12])
	case m.style == named && (r.zoneName != "" || zone == 0):
		start := len(dst)
		dst = append(dst, cmp.Or(r.zoneName, "GMT")...)
		m.letters.apply(dst[start:])
		return dst
	case m.style == decimal && m.traditional && zone == 0:
		return append(dst, 'Z')
	}
	if m.component == 'z' {
		dst = append(dst, "GMT"...)
	}
	if zone < 0 {
		return m.appendOffset(append(dst, '-'), -zone)
	}
	return m.appendOffset(append(dst, '+'), zone)
}

func (m *marker) appendOffset(dst []byte, minutes int) []byte {
	p, hours := &m.digits, minutes/60
	switch {
	case m.style != decimal:
		dst = append(appendPadded(dst, hours, 2, p.zero), ':')
	case len(p.groups) > 0:
		dst = utf8.AppendRune(appendPadded(dst, hours, max(p.mandatory-p.groups[0].position, 1), p.zero), p.groups[0].sign)
	case p.width > 2:
		dst = appendPadded(dst, hours, max(p.mandatory-2, 1), p.zero)
	case minutes%60 == 0:
		return appendPadded(dst, hours, p.mandatory, p.zero)
	default:
		dst = append(appendPadded(dst, hours, p.mandatory, p.zero), ':')
	}
	return appendPadded(dst, minutes%60, 2, p.zero)
}
