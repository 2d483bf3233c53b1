package hint

import (
	"slices"
	"strings"

	plan3 "github.com/xtwig/xtwig/internal/xpath3/plan"

	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/spelling"
	"github.com/xtwig/xtwig/internal/xpath3/fn"
	"github.com/xtwig/xtwig/plan"
)

// NearFunction suggests a function in place of the unknown one that is called at
// offset in expr, as an addition to the error's message. It may return "".
func NearFunction(expr string, offset int, version lang.Version) string {
	name, _, _ := strings.Cut(expr[min(offset, len(expr)):], "(")
	name = strings.TrimSpace(name)
	if version == lang.XPath1 && slices.Contains(Functions(lang.XPath3), name) {
		return "; it is in XPath 3.1"
	}
	if advice := plan3.ForeignFunction(name); advice != "" {
		return advice
	}
	if near, ok := spelling.Nearest(name, Functions(version)); ok {
		return "; did you mean " + near + "()?"
	}
	return ""
}

// Functions returns the names of the functions that a choice of language has, those of XPath 1.0 first.
func Functions(version lang.Version) []string {
	names := plan.Functions()
	if version == lang.XPath1 {
		return names
	}
	for _, d := range fn.All() {
		names = append(names, strings.TrimPrefix(d.Name.String(), "fn:"))
	}
	return names
}
