package hint

import (
	"strings"

	"github.com/xtwig/xtwig/internal/spelling"
	"github.com/xtwig/xtwig/plan"
)

// NearFunction suggests a function in place of the unknown one that is called at
// offset in expr, as an addition to the error's message. It may return "".
func NearFunction(expr string, offset int) string {
	name, _, _ := strings.Cut(expr[min(offset, len(expr)):], "(")
	if near, ok := spelling.Nearest(strings.TrimSpace(name), plan.Functions()); ok {
		return "; did you mean " + near + "()?"
	}
	return ""
}
