package syntax

import (
	"slices"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/xtwig/xtwig/parser"
)

// A Cursor is the end of an unfinished expression, as completion needs to know it.
type Cursor struct {
	Slot   Slot
	Word   string // what is being typed, such as "", "ti", "dc:" or the inside of a string
	Offset int    // of Word, which runs to the end of the text

	// Trail leads from the root of a tree down to the expression that stands for Word, each
	// inside the one before. The tree is that of the text with all that is open closed, and
	// [Within] reads it. There is none for a [NoSlot], a [KeywordSlot] or a [TypeSlot].
	Trail []Expr

	Axis      parser.Axis // along which a name would select
	Keywords  []string    // in a KeywordSlot, all the words that can come next
	Variables []Name      // in a VariableSlot, those that the text has put in scope, outermost first
	Compared  Expr        // in a StringSlot, the other side of the comparison
}

// A Slot says what can be typed at a [Cursor].
type Slot uint8

// The slots.
const (
	NoSlot       Slot = iota // in a comment, a number, a new variable's name or any other string, or after a mistake
	OperandSlot              // a name, a kind test, an axis, a function, or a keyword such as if
	StepSlot                 // after a slash: a name, a kind test, an axis or, beyond XPath 1.0, a function
	NodeTestSlot             // after @ or an axis: a name or a kind test
	FunctionSlot             // after an arrow
	VariableSlot             // after $
	KeySlot                  // after the ? of a lookup
	KeywordSlot              // an operator, or a word such as return
	TypeSlot
	StringSlot // inside a string that is one side of a comparison
)

// filler goes on the end of the text, so that there is a word at the cursor even before one is typed.
const filler = "x"

// Locate says what is being typed at the end of text. It serves XPath 1.0 as well,
// and lets comparisons follow each other as they can there.
func Locate(text string) Cursor {
	nothing := Cursor{Offset: len(text)}
	if checkText(text) != nil {
		return nothing
	}
	token, before := lastToken(text + filler)
	c := Cursor{Offset: token.Pos.Offset}
	switch {
	case token.Value != "" && isQuote(token.Value[0]):
		c.Slot, c.Offset = StringSlot, c.Offset+1
	case token.Type == faultToken || token.Type == unknownToken:
		return nothing
	default:
		c.Slot = before.slot()
	}
	if c.Word = text[c.Offset:]; !c.describe(text, before) {
		return nothing
	}
	return c
}

// lastToken returns the last token of text, or the first that is bad, and the state before it.
func lastToken(text string) (lexer.Token, state) {
	t := newTokenizer(text)
	for {
		token := t.read()
		if t.stopped || t.at == len(text) {
			return token, t.state
		}
		t.advance(token)
	}
}

func (s *state) slot() Slot {
	top := s.top()
	switch s.place {
	case beforeOperand:
		return OperandSlot
	case beforeStep:
		return StepSlot
	case beforeNodeTest:
		return NodeTestSlot
	case beforeFunction:
		return FunctionSlot
	case beforeKey:
		return KeySlot
	case beforeVariableName:
		if top.form == arrow || s.holder().takesOperator() {
			return VariableSlot
		}
	case beforeType, beforeSingleType:
		if s.last.Value != "(" || !slices.Contains(kindNames[:], top.head) {
			return TypeSlot
		}
	case afterSingleType, afterItemType, afterOperand:
		return KeywordSlot
	}
	return NoSlot
}

// describe fills in what c's slot calls for, and reports whether the text can go on there.
func (c *Cursor) describe(text string, before state) bool {
	switch c.Slot {
	case NoSlot:
		return false
	case KeywordSlot, TypeSlot:
		if c.Slot == KeywordSlot {
			c.Keywords = before.keywords()
		}
		_, refused := match(text[:c.Offset])
		return refused == nil || refused.token.EOF()
	case StringSlot:
		quote := c.Offset - 1
		c.Trail = trailTo(quote, text+text[quote:c.Offset])
		c.Compared = comparedWith(c.Trail)
		return c.Compared != nil
	}
	if c.Trail = trailTo(c.Offset, text+filler); c.Trail == nil {
		return false
	}
	switch e := c.Trail[len(c.Trail)-1].(type) {
	case *Step:
		c.Axis = e.Axis
	case *Variable:
		c.Variables = inScope(c.Trail)
	}
	return true
}

// keywords returns the words that can follow an operand or a type.
func (s *state) keywords() (words []string) {
	holder := s.holder()
	if holder.takesOperator() {
		words = slices.Concat(operatorNames[:], typeOperators[:], []string{"union"})
	} else if holder.form == parameters || holder.form == inlineFunction {
		words = []string{"as"}
	}
	isSign := func(word string) bool { return word == "" || !isNameStart(rune(word[0])) }
	return slices.DeleteFunc(append(words, holder.awaits), isSign)
}

// closing returns text that ends all that is open after an operand.
func (s *state) closing() string {
	var text strings.Builder
	for _, c := range slices.Backward(s.open) {
		for word := c.awaits; word != ""; word = c.after(word) {
			switch word {
			case "(":
				text.WriteString("()")
			case ")", "]", "}":
				text.WriteString(word)
			default:
				text.WriteString(" " + word + " ()")
			}
		}
	}
	return text.String()
}
