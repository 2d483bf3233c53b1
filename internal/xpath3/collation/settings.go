package collation

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"
)

// A strength is the last level at which a difference counts.
type strength int

const (
	primary    strength = iota // base letters
	secondary                  // accents
	tertiary                   // case and other variants
	quaternary                 // shifted spaces and punctuation
	identical                  // code points, once decomposed
)

// An alternate says what becomes of variable characters, such as spaces and punctuation.
type alternate int

const (
	nonIgnorable alternate = iota
	shifted                // they count at the quaternary level only
	blanked                // they do not count
)

type caseFirst int

const (
	caseUnordered caseFirst = iota
	lowerFirst
	upperFirst
)

// settings are the parameters of a UCA collation, as UTS #35 defines them.
type settings struct {
	language    language.Tag
	strength    strength
	alternate   alternate
	maxVariable group
	caseFirst   caseFirst
	backwards   bool
	caseLevel   bool
	numeric     bool
	reorder     []string
}

// parseSettings reads the query of a UCA URI. What cannot be done is passed over,
// unless the query forbids a fallback.
func parseSettings(query string) (settings, error) {
	parameters := map[string]string{}
	for parameter := range strings.SplitSeq(query, ";") {
		if keyword, value, _ := strings.Cut(parameter, "="); parameter != "" {
			parameters[keyword] = value
		}
	}
	s := settings{strength: tertiary, maxVariable: punctuation}
	// The language comes first, since the other parameters override its customs.
	if lang, ok := parameters["lang"]; ok && s.setLanguage(lang) {
		delete(parameters, "lang")
	}
	for _, keyword := range slices.Sorted(maps.Keys(parameters)) {
		if value := parameters[keyword]; !s.set(keyword, value) && parameters["fallback"] == "no" {
			return s, fmt.Errorf("%s=%s is not available, and fallback=no", keyword, value)
		}
	}
	return s, nil
}

// set reports whether it could apply a parameter.
func (s *settings) set(keyword, value string) bool {
	switch keyword {
	case "fallback", "normalization": // the tables treat canonical equivalents alike in any case
		return value == "yes" || value == "no"
	case "version":
		return value == collate.UnicodeVersion || value+".0" == collate.UnicodeVersion
	case "strength":
		return choose(&s.strength, value, "primary", "secondary", "tertiary", "quaternary", "identical") ||
			choose(&s.strength, value, "1", "2", "3", "4", "5")
	case "alternate":
		return choose(&s.alternate, value, "non-ignorable", "shifted", "blanked")
	case "maxVariable":
		return choose(&s.maxVariable, value, groupCodes[:digits]...)
	case "caseFirst":
		return choose(&s.caseFirst, value, "off", "lower", "upper")
	case "backwards":
		return toggle(&s.backwards, value)
	case "caseLevel":
		return toggle(&s.caseLevel, value)
	case "numeric":
		return toggle(&s.numeric, value)
	case "reorder":
		return s.setReorder(value)
	}
	return false
}

// choose sets an enumeration from the names of its values.
func choose[T ~int](setting *T, value string, names ...string) bool {
	i := slices.Index(names, value)
	if i >= 0 {
		*setting = T(i)
	}
	return i >= 0
}

func toggle(setting *bool, value string) bool {
	if value != "yes" && value != "no" {
		return false
	}
	*setting = value == "yes"
	return true
}

// untailored are languages that sort in the root order.
const untailored = "und de en fr ga id it ms nl pt sw xh zu"

// setLanguage picks the tables closest to a language, and reports whether they are its own.
func (s *settings) setLanguage(lang string) bool {
	tag, err := language.Parse(lang)
	if err != nil {
		return false
	}
	base, script, region := tag.Raw()
	if base.String() == "no" || base.String() == "nb" {
		base = language.MustParseBase("nn") // the same order, and the only name by which x/text finds it
	}
	variant := tag.TypeForKey("co") // such as phonebk
	if variant == "" && slices.Contains(strings.Fields(untailored), base.String()) {
		s.backwards = base.String() == "fr" && region.String() == "CA"
		return len(tag.Extensions()) == 0
	}
	tailorings := slices.DeleteFunc(collate.Supported(), func(t language.Tag) bool {
		b, _, _ := t.Raw()
		return b != base
	})
	if len(tailorings) == 0 {
		return false
	}
	// Other extensions are dropped: x/text would take them for settings.
	s.language, _ = language.Compose(base, script, region)
	s.language, _ = s.language.SetTypeForKey("co", variant)
	s.setCustoms(base)
	return len(tag.Extensions()) == 0 || slices.Contains(tailorings, tag)
}

// setCustoms applies the settings that CLDR gives a language, which x/text's tables leave out.
func (s *settings) setCustoms(base language.Base) {
	switch base.String() {
	case "da", "mt":
		s.caseFirst = upperFirst
	case "th":
		s.alternate = shifted
	}
	switch script, _ := s.language.Script(); script.String() {
	case "Latn":
	case "Hans", "Hant":
		s.setReorder("Hani,Bopo")
	case "Jpan":
		s.setReorder("Latn,Kana,Hani")
	case "Kore":
		s.setReorder("Hang,Hani")
	default:
		s.setReorder(script.String())
	}
}
