package cli

import (
	"encoding/json"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// An object is a result under --json. A scalar has no path or line.
type object struct {
	File   string         `json:"file"`
	Path   *string        `json:"path"`
	Line   *int           `json:"line"`
	Value  any            `json:"value"`
	Fields map[string]any `json:"fields,omitempty"`
}

func (p *printer) object(item lang.Item) error {
	o := object{File: p.fileOf(item), Value: jsonValue(item)}
	if n := item.Node(); n != (xtwig.Node{}) {
		o.Path = new(n.Path())
	}
	if line := lineOf(item); line > 0 {
		o.Line = &line
	}
	if len(p.fields) > 0 {
		o.Fields = make(map[string]any, len(p.fields))
		for i, f := range p.fields {
			if v := p.values[i]; v.IsXPath3() && v.Len() > 1 {
				o.Fields[f.name] = json.RawMessage(v.JSON())
			} else {
				o.Fields[f.name] = jsonValue(v.First())
			}
		}
	}
	return p.objects.Encode(o)
}

// jsonValue keeps an item's type if JSON has it.
func jsonValue(item lang.Item) any {
	switch t := item.Type(); {
	case t == types.NoType:
		return nil
	case t == types.NodeType, t.IsText():
		return item.String()
	}
	return json.RawMessage(item.JSON())
}
