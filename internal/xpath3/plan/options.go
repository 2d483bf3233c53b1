package plan

import (
	"github.com/xtwig/xtwig/internal/xpath3/types"
	plan1 "github.com/xtwig/xtwig/plan"
)

// Options are the static context of an expression.
type Options struct {
	types.Static
	// Unprefixed and Unbound are how names match when Namespaces does not say, as in XPath 1.0.
	Unprefixed, Unbound plan1.Match
	// JoinsOnly takes every step by a structural join, and uses no index of values.
	JoinsOnly bool
}
