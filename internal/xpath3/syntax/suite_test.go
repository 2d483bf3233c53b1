package syntax

import (
	"bytes"
	"encoding/json"
	"slices"
	"testing"

	"github.com/xtwig/xtwig/internal/testing/testenv"
)

type suiteCase struct {
	ID, Expr string
	Expect   assertion
}

type assertion struct {
	Kind, Code string
	Of         []assertion
}

// allowsSyntaxError and needsSyntaxError say whether an outcome may be XPST0003, and must be.
func (a assertion) allowsSyntaxError() bool {
	return a.Code == syntaxCode || a.Code == "*" || slices.ContainsFunc(a.Of, assertion.allowsSyntaxError)
}

func (a assertion) needsSyntaxError() bool {
	other := func(a assertion) bool { return !a.needsSyntaxError() }
	return a.Code == syntaxCode || len(a.Of) > 0 && !slices.ContainsFunc(a.Of, other)
}

func suiteCases(tb testing.TB) (cases []suiteCase) {
	for line := range bytes.Lines(testenv.ReadShared(tb, "xpath31/qt3/cases.jsonl.xz")) {
		var c suiteCase
		if err := json.Unmarshal(line, &c); err != nil {
			tb.Fatal(err)
		}
		cases = append(cases, c)
	}
	return cases
}

func TestW3CCases(t *testing.T) {
	for _, c := range suiteCases(t) {
		switch e, err := Parse(c.Expr); {
		case err == nil && c.Expect.needsSyntaxError():
			t.Errorf("%s: %.200q is accepted", c.ID, c.Expr)
		case err != nil && !c.Expect.allowsSyntaxError():
			t.Errorf("%s: %.200q: %v", c.ID, c.Expr, err)
		case err == nil:
			checkRoundTrip(t, e)
			checkAllClosed(t, c.Expr)
		}
	}
}
