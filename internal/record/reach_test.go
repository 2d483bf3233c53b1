package record

import (
	"strings"
	"testing"

	"github.com/xtwig/xtwig/parser"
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
	} {
		query, _ := parser.Parse(c.query)
		var fields []parser.Expr
		if field, err := parser.Parse(c.field); err == nil {
			fields = append(fields, field)
		}
		got := ReachOf([]string{"p:item"}, query, fields)
		if got.Ancestors != c.ancestors || !strings.Contains(got.Unknown, c.unknown) || (got.Unknown == "") != (c.unknown == "") {
			t.Errorf("%s with the field %q: %+v", c.query, c.field, got)
		}
	}
}
