package reach

import (
	"strings"
	"testing"

	"github.com/xtwig/xtwig/internal/xpath3/syntax"
)

func TestReach(t *testing.T) {
	for _, c := range []struct {
		query, field string
		ancestors    bool
		unknown      string
	}{
		{"/item/a[2]/following-sibling::b", "", false, ""},
		{"//a/../b", "", false, ""},
		{"//a/ancestor::item/b", "", false, ""},
		{"//item", "../@id", true, ""},
		{"/item[not(ancestor::delete)]", "name(..)", true, ""},
		{"/item/..", "@id", true, ""},
		{"//a[lang('en')]", "", true, ""},
		{"//item", "count(../item)", true, "besides that record"},
		{"/item", "string(..)", true, "whole content"},
		{"//item/preceding-sibling::item", "", false, "siblings of a record"},
		{"//a", "following::a", false, "following nodes"},
		{"//item[.. = 'x']", "", true, "whole content"},
		{"//item[ancestor::g[normalize-space()]]", "", true, "whole content"},
		{"//a[.. = 'x']", "", false, ""},
		{"/*[1]", "", false, ""},
		{"//*[2]", "", false, "position"},
		{"//item[2]", "", false, "position"},
		{"(//item)[last()]", "", false, "position"},
		{"//item ! (a, b/..)", "", false, ""},
		{"for $i in /item return $i/../@id", "", true, ""},
		{"let $a := /item/a return $a/following-sibling::b", "", false, ""},
		{"/item ! map { 'all': string(..) }", "", true, "whole content"},
		{"if (/item/a) then /item/following-sibling::* else ()", "", false, "siblings of a record"},
		{"count(collection()/item/..)", "", true, ""},
	} {
		got := Of([]string{"p:item"}, []syntax.Expr{syntax.ParseEither(c.query)}, []syntax.Expr{syntax.ParseEither(c.field)}[:min(len(c.field), 1)])
		if got.Ancestors != c.ancestors || !strings.Contains(got.Unknown, c.unknown) || (got.Unknown == "") != (c.unknown == "") {
			t.Errorf("%s with the field %q: %+v", c.query, c.field, got)
		}
	}
}
