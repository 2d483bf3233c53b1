package xtwig

import (
	"encoding"
	"errors"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"time"
)

// A textDecoder fills a target from text.
type textDecoder func(text string, target reflect.Value) error

// textDecoderFor returns nil for a type that is not made of text.
func textDecoderFor(t reflect.Type, layout string) textDecoder {
	switch kind := t.Kind(); {
	case t == reflect.TypeFor[time.Time]():
		return trimmed(func(text string, target reflect.Value) (err error) {
			*target.Addr().Interface().(*time.Time), err = parseTime(text, layout)
			return err
		})
	case t == reflect.TypeFor[time.Duration]():
		return trimmed(func(text string, target reflect.Value) error {
			d, err := parseDuration(text)
			target.SetInt(int64(d))
			return err
		})
	case reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextUnmarshaler]()):
		return func(text string, target reflect.Value) error {
			return target.Addr().Interface().(encoding.TextUnmarshaler).UnmarshalText([]byte(text))
		}
	case kind == reflect.Pointer && t.Elem().Kind() != reflect.Pointer:
		inner := textDecoderFor(t.Elem(), layout)
		if inner == nil {
			return nil
		}
		return func(text string, target reflect.Value) error {
			target.Set(reflect.New(t.Elem()))
			return inner(text, target.Elem())
		}
	case kind == reflect.String:
		return func(text string, target reflect.Value) error {
			target.SetString(strings.Clone(text))
			return nil
		}
	case kind == reflect.Slice && t.Elem().Kind() == reflect.Uint8:
		return func(text string, target reflect.Value) error {
			target.SetBytes([]byte(text))
			return nil
		}
	case reflect.Bool <= kind && kind <= reflect.Float64:
		return trimmed(decodeScalar)
	}
	return nil
}

// trimmed takes text that is only white space for the zero value, as encoding/xml does.
func trimmed(decode textDecoder) textDecoder {
	return func(text string, target reflect.Value) error {
		if text = strings.TrimSpace(text); text == "" {
			target.SetZero()
			return nil
		}
		return decode(text, target)
	}
}

func decodeScalar(text string, target reflect.Value) (err error) {
	switch {
	case target.CanInt():
		var n int64
		n, err = strconv.ParseInt(text, 10, target.Type().Bits())
		target.SetInt(n)
	case target.CanUint():
		var n uint64
		n, err = strconv.ParseUint(strings.TrimPrefix(text, "+"), 10, target.Type().Bits())
		target.SetUint(n)
	case target.CanFloat():
		var f float64
		f, err = strconv.ParseFloat(text, target.Type().Bits())
		target.SetFloat(f)
	default:
		var b bool
		b, err = strconv.ParseBool(text)
		target.SetBool(b)
	}
	if err != nil {
		return fmt.Errorf("%.40q is no %v: %w", text, target.Type(), errors.Unwrap(err))
	}
	return nil
}

// The layouts of XML Schema and RFC 3339 as sitemaps vary them, and those of RFC 822 as feeds vary it.
var (
	schemaLayouts = []string{
		time.RFC3339, time.DateOnly, "2006-01-02T15:04:05", "2006-01-02Z07:00", time.DateTime, "15:04:05Z07:00", time.TimeOnly,
		"2006-01-02T15:04Z07:00", "2006-01-02T15:04:05-0700",
	}
	feedLayouts = []string{"2 Jan 2006 15:04:05 -0700", "2 Jan 2006 15:04 -0700", "2 Jan 06 15:04:05 -0700", "2 Jan 06 15:04 -0700"}
	// feedZones are the names in RFC 822. Package time would take those that are not local for UTC.
	feedZones = map[string]string{
		"GMT": "+0000", "UT": "+0000", "UTC": "+0000", "Z": "+0000",
		"EST": "-0500", "EDT": "-0400", "CST": "-0600", "CDT": "-0500", "MST": "-0700", "MDT": "-0600", "PST": "-0800", "PDT": "-0700",
	}
)

// parseTime takes a time that has no zone to be in UTC.
func parseTime(text, layout string) (time.Time, error) {
	if layout != "" {
		return time.Parse(layout, strings.Clone(text))
	}
	layouts, rest := schemaLayouts, text
	if strings.Count(text, " ") > 1 {
		if _, date, hasWeekday := strings.Cut(text, ","); hasWeekday {
			rest = strings.TrimSpace(date)
		}
		zone := strings.LastIndexByte(rest, ' ') + 1
		if layouts = feedLayouts; feedZones[rest[zone:]] != "" {
			rest = rest[:zone] + feedZones[rest[zone:]]
		}
	}
	for _, layout := range layouts {
		if t, err := time.ParseInLocation(layout, rest, time.UTC); err == nil {
			return t, nil
		}
	}
	return time.Time{}, fmt.Errorf(`%.40q is no date or time in a usual form; a tag such as layout:"02/01/2006" gives another`, text)
}

// parseDuration reads Go's form, and XML Schema's if it has no years or months.
func parseDuration(text string) (time.Duration, error) {
	rest, isNegative := strings.CutPrefix(text, "-")
	rest, isSchema := strings.CutPrefix(rest, "P")
	if !isSchema {
		return time.ParseDuration(text)
	}
	days, clock, _ := strings.Cut(rest, "T")
	inGo, err := strings.ToLower(clock), error(nil)
	if days != "" {
		var n uint64
		n, err = strconv.ParseUint(strings.TrimSuffix(days, "D"), 10, 32)
		inGo = strconv.FormatUint(24*n, 10) + "h" + inGo
	}
	if isNegative {
		inGo = "-" + inGo
	}
	d, other := time.ParseDuration(inGo)
	if err != nil || other != nil {
		return 0, fmt.Errorf("%.40q is no duration of days, hours, minutes and seconds", text)
	}
	return d, nil
}
