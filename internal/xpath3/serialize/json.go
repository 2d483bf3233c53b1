package serialize

import (
	"math"
	"strconv"

	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// json is the method of that name.
func (s *serializer) json(value types.Sequence) {
	for step := range walk(value) {
		switch s.c.Spend(4); step.kind {
		case leaf:
			s.jsonLeaf(step.value.Item())
		case key:
			s.jsonString(s.stringOf(step.value.Item()))
			if s.write(":"); s.indent {
				s.write(" ")
			}
		case nextMember:
			s.write(",")
			fallthrough
		case firstMember:
			s.newLineIf(s.indent, step.depth)
		case opening:
			if step.value.IsMany() {
				types.Raise("SERE0023", "JSON cannot hold %s; put it in array { }", step.value.Describe())
			} else if step.isMap() && !s.allowDuplicates {
				s.checkKeys(step.value.Item().Map())
			}
			s.write(step.jsonBracket())
		case closing:
			s.newLineIf(s.indent && sizeOf(step.value) > 0, step.depth)
			s.write(step.jsonBracket())
		}
	}
}

// jsonBracket returns what to write for an opening or a closing.
func (s step) jsonBracket() string {
	switch {
	case s.isMap():
		return s.bracket("{}")
	case !s.value.IsEmpty():
		return s.bracket("[]")
	case s.kind == opening:
		return "null"
	}
	return ""
}

// checkKeys refuses keys that have the same string value. Those that are all strings cannot.
func (s *serializer) checkKeys(m *types.Map) {
	allTexts := true
	for key := range m.All {
		s.c.Spend(1)
		allTexts = allTexts && key.Type().IsText()
	}
	if allTexts {
		return
	}
	before := s.c.Used()
	var names types.Keys
	for key := range m.All {
		if _, isNew := names.Add(s.c, types.String(s.c.StringValue(key))); !isNew {
			types.Raise("SERE0022", "two keys of a map would both be %s in JSON; allow-duplicate-names allows that", types.Quote(key.String()))
		}
	}
	s.c.Assume(before)
}

func (s *serializer) jsonLeaf(item types.Item) {
	s.c.Spend(8)
	switch t, literal := item.Type(), jsonLiteral(item); {
	case literal != "":
		s.write(literal)
	case t == types.NodeType:
		before := s.c.Used()
		inner := serializer{parameters: defaults(), c: s.c}
		inner.method = s.nodeMethod
		text := inner.serialize(item.Sequence())
		s.c.Assume(before)
		s.jsonString(text)
	case t == types.FunctionType:
		types.Raise("SERE0021", "JSON cannot hold %s", item.Describe())
	case t.IsNumeric():
		types.Raise("SERE0020", "JSON has no number %s", item)
	default:
		s.jsonString(item.String())
	}
}

func (s *serializer) jsonString(text string) {
	s.write(`"`)
	s.expand(text, inJSON)
	s.write(`"`)
}

// jsonLiteral returns a boolean or a finite number as JSON has it, and "" for any other item.
// As in JavaScript, only a very large or small number gets an exponent.
func jsonLiteral(item types.Item) string {
	switch t := item.Type(); {
	case t == types.BooleanType, t.IsDecimal():
		return item.String()
	case !t.IsFloating(), item.IsNaN(), math.IsInf(item.Double(), 0):
		return ""
	}
	if magnitude := math.Abs(item.Double()); magnitude < 1e6 || magnitude >= 1e21 {
		return item.String()
	}
	return strconv.FormatFloat(item.Double(), 'f', -1, bitSize(item))
}

func bitSize(number types.Item) int {
	if number.Type() == types.FloatType {
		return 32
	}
	return 64
}
