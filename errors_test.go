package xtwig_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
	"testing/iotest"

	"github.com/xtwig/xtwig"
)

// loaders are all the ways to load XML.
var loaders = map[string]func(t *testing.T, xml string, opts ...xtwig.LoadOption) error{
	"Load": func(_ *testing.T, xml string, opts ...xtwig.LoadOption) error {
		_, err := xtwig.Load(iotest.HalfReader(strings.NewReader(xml)), opts...)
		return err
	},
	"LoadBytes": func(_ *testing.T, xml string, opts ...xtwig.LoadOption) error {
		_, err := xtwig.LoadBytes([]byte(xml), opts...)
		return err
	},
	"LoadString": func(_ *testing.T, xml string, opts ...xtwig.LoadOption) error {
		_, err := xtwig.LoadString(xml, opts...)
		return err
	},
	"LoadFile": func(t *testing.T, xml string, opts ...xtwig.LoadOption) error {
		path := filepath.Join(t.TempDir(), "bad.xml")
		if err := os.WriteFile(path, []byte(xml), 0o644); err != nil {
			t.Fatal(err)
		}
		_, err := xtwig.LoadFile(path, opts...)
		return errors.Unwrap(err) // it names the file
	},
	"Records": func(_ *testing.T, xml string, opts ...xtwig.LoadOption) (last error) {
		for _, err := range xtwig.Records(strings.NewReader(xml), "r", opts...) {
			last = err
		}
		return last
	},
}

func TestEveryXMLCodeFromEveryLoader(t *testing.T) {
	for _, c := range []struct {
		code      xtwig.XMLCode
		name, xml string
		option    xtwig.LoadOption
	}{
		{xtwig.Malformed, "malformed", "<r></a>", nil},
		{xtwig.BadEncoding, "bad encoding", "<r>\xFF</r>", nil},
		{xtwig.WrongEncoding, "wrong encoding", `<?xml version="1.0" encoding="UTF-16"?><r/>`, nil},
		{xtwig.UnboundPrefix, "unbound prefix", "<p:r/>", nil},
		{xtwig.UndeclaredEntity, "undeclared entity", "<r>&e;</r>", nil},
		{xtwig.NeedsDTD, "needs DTD", `<!DOCTYPE r SYSTEM "r.dtd"><r>&e;</r>`, nil},
		{xtwig.ExternalEntity, "external entity", `<!DOCTYPE r [<!ENTITY e SYSTEM "e.xml">]><r>&e;</r>`, nil},
		{xtwig.UnreadableDTD, "unreadable DTD", `<!DOCTYPE r SYSTEM "r.dtd"><r/>`, xtwig.WithExternalDTD(fstest.MapFS{})},
		{xtwig.PastLimit, "limit", "<r>too long</r>", xtwig.WithMaxSize(5)},
		{xtwig.LooksLikeHTML, "looks like HTML", "<html><br></html>", nil},
	} {
		for route, load := range loaders {
			err := load(t, c.xml, c.option)
			fault, ok := err.(*xtwig.XMLError) //nolint:errorlint // Callers may assert the type too.
			if !ok || fault.Code != c.code || fault.Code.String() != c.name {
				t.Errorf("%s of %q gave %#v, want the code %s", route, c.xml, err, c.name)
			}
		}
	}
}

func TestEveryEditCode(t *testing.T) {
	doc, err := xtwig.LoadString(`<?xml version="1.0" encoding="US-ASCII"?><r k="1" m="2"/>`)
	if err != nil {
		t.Fatal(err)
	}
	node := func(expr string) xtwig.Node {
		v, _ := doc.Root().Eval(expr)
		n, _ := v.First()
		return n
	}
	r, k, deep := node("r"), node("r/@k"), strings.Repeat("<a>", 10_001)
	for _, c := range []struct {
		code     xtwig.EditCode
		name     string
		fragment xtwig.XMLCode
		change   func(*xtwig.Editor) error
	}{
		{xtwig.EditBadFragment, "bad fragment", xtwig.Malformed, func(e *xtwig.Editor) error { return e.Replace(r, "<a>") }},
		{xtwig.EditUnboundPrefix, "unbound prefix", xtwig.UnboundPrefix, func(e *xtwig.Editor) error { return e.Replace(r, "<p:a/>") }},
		{xtwig.EditNoSuchNode, "no such node", 0, func(e *xtwig.Editor) error { return e.Delete(xtwig.Node{}) }},
		{xtwig.EditNoSuchNode, "no such node", 0, func(e *xtwig.Editor) error { _ = e.Delete(k); return e.Delete(k) }},
		{xtwig.EditSecondRoot, "second root", 0, func(e *xtwig.Editor) error { return e.Insert(r, xtwig.After, "<a/>") }},
		{xtwig.EditNoRoot, "no root", 0, func(e *xtwig.Editor) error { return e.Delete(r) }},
		{xtwig.EditWrongKind, "wrong kind", 0, func(e *xtwig.Editor) error { return e.RemoveAttr(k, "a") }},
		{xtwig.EditRepeatedAttribute, "repeated attribute", 0, func(e *xtwig.Editor) error { return e.Rename(k, "m") }},
		{xtwig.EditIllegalName, "illegal name", 0, func(e *xtwig.Editor) error { return e.SetAttr(r, "1", "") }},
		{xtwig.EditIllegalText, "illegal text", 0, func(e *xtwig.Editor) error { return e.SetText(r, "\x00") }},
		{xtwig.EditUnencodable, "unencodable", 0, func(e *xtwig.Editor) error { return e.Rename(r, "é") }},
		{xtwig.EditPastLimit, "limit", xtwig.PastLimit, func(e *xtwig.Editor) error { return e.Insert(r, xtwig.LastChild, deep) }},
	} {
		_, err := doc.Edit(c.change)
		refusal, ok := err.(*xtwig.EditError) //nolint:errorlint // Callers may assert the type too.
		if !ok || refusal.Code != c.code || refusal.Code.String() != c.name {
			t.Errorf("got %#v, want the code %s", err, c.name)
			continue
		}
		if cause, ok := errors.AsType[*xtwig.XMLError](err); ok && cause.Code != c.fragment || !ok && (c.fragment != 0 || refusal.Err != nil) {
			t.Errorf("%s wraps %#v, want the code %v", c.name, refusal.Err, c.fragment)
		}
	}
}

func TestErrorTexts(t *testing.T) {
	fault := &xtwig.XMLError{Line: 2, Column: 5, Message: "why"}
	for want, value := range map[string]any{
		"line 2, column 5: why":       fault,
		"nowhere":                     &xtwig.XMLError{Message: "nowhere"},
		"no":                          &xtwig.EditError{Message: "no"},
		"here: line 2, column 5: why": &xtwig.EditError{Message: "here", Err: fault},
		"EditCode(0) EditCode(99)":    fmt.Sprint(xtwig.EditCode(0), xtwig.EditCode(99)),
	} {
		if got := fmt.Sprint(value); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// Each insertion is within the limit on expansion, and all together are not.
func TestCompactGivesAnXMLError(t *testing.T) {
	doc, err := xtwig.LoadString(`<!DOCTYPE r [<!ENTITY e "` + strings.Repeat("x", 10_000) + `">]><r/>`)
	for i := 0; i < 2 && err == nil; i++ {
		v, _ := doc.Root().Eval("r")
		r, _ := v.First()
		doc, err = doc.Edit(func(e *xtwig.Editor) error { return e.Insert(r, xtwig.LastChild, strings.Repeat("&e;", 500)) })
	}
	if err != nil {
		t.Fatal(err)
	}
	_, err = doc.Compact()
	if fault, ok := errors.AsType[*xtwig.XMLError](err); !ok || fault.Code != xtwig.PastLimit {
		t.Errorf("got %#v", err)
	}
}

func TestCallersErrorsComeBackAsTheyAre(t *testing.T) {
	mine := fmt.Errorf("mine: %w", &xtwig.XMLError{Message: "from another document"})
	doc, err := xtwig.LoadString("<r/>")
	if err != nil {
		t.Fatal(err)
	}
	reader, writer := io.Pipe()
	reader.CloseWithError(mine)
	_, loadErr := xtwig.Load(iotest.ErrReader(mine))
	_, editErr := doc.Edit(func(*xtwig.Editor) error { return mine })
	_, writeErr := doc.WriteTo(writer)
	for _, err := range []error{loadErr, editErr, writeErr} {
		if !errors.Is(err, mine) || err.Error() != mine.Error() {
			t.Errorf("got %#v", err)
		}
	}
}
