package syntax

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// hint guesses what the writer meant by the refused token, or gives "".
func (r *refusal) hint() string {
	word := firstWord(r.rest())
	if hint := r.foreignSign(word); hint != "" {
		return hint
	}
	if r.place.endsOperand() {
		return cmp.Or(r.unfinished(word), r.misread(word), r.xquery(word), foreignOperator(word), r.unbalanced(word))
	}
	return cmp.Or(r.missingOperand(word), r.unbalanced(word))
}

// foreignSign knows the signs of other languages, and of word processors.
func (r *refusal) foreignSign(word string) string {
	switch pair := r.last.Value + word; {
	case word == "“" || word == "”" || word == "‘" || word == "’" || word == "`":
		return `strings take straight quotes, ' or "`
	case word == "\u00a0":
		return "that is a no-break space, so type a plain one"
	case pair == "==" || pair == "!==":
		return "XPath compares with = and !="
	case pair == "<>":
		return "XPath writes !="
	case pair == "=<":
		return "XPath writes <="
	case pair == "->":
		return "the arrow is =>"
	case strings.HasPrefix(r.rest(), "&lt;") || strings.HasPrefix(r.rest(), "&gt;"):
		return "write < and > as they are, since XPath has no entities"
	case word == "&":
		return "XPath writes 'and'"
	case word == `\`:
		return "steps are separated by /"
	default:
		return ""
	}
}

// foreignOperator knows the words that stand where an operator should.
func foreignOperator(word string) string {
	lower := strings.ToLower(word)
	if _, ok := operatorNamed(lower); ok && lower != word {
		return "operators are lower case"
	}
	switch word {
	case "%":
		return "XPath writes 'mod'"
	case "in":
		return "= is true if any item matches, so write a = (1, 2)"
	case "contains", "starts-with", "ends-with", "matches":
		return "that is a function, so write " + word + "(a, b)"
	case "then":
		return "a conditional is written if (a) then b else c"
	case "otherwise":
		return "that is XPath 4.0, so write (a, b)[1] for single items"
	default:
		return ""
	}
}

// unfinished knows the slips inside a conditional, a binding or a map.
func (r *refusal) unfinished(word string) string {
	switch awaits := r.holder().awaits; {
	case awaits == "else" && (word == "elif" || word == "elseif" || word == "elsif"):
		return "XPath writes 'else if'"
	case awaits == "else" && (r.token.EOF() || isClosing(word) || word == "," || word == "return"):
		return "every 'if' needs an 'else', so write else () for nothing"
	case awaits == "then":
		return "a conditional is written if (a) then b else c"
	case awaits == ":=" && (word == "=" || word == "in"), awaits == "in" && (word == "=" || word == ":="):
		return "write let $x := ... to name a value, and for $x in ... to take each item"
	case awaits == ":" && r.last.Type != stringToken && strings.Contains(r.last.Value, ":"):
		return "'" + shorten(r.last.Value) + "' is one name, so put a space after the key's colon"
	default:
		return ""
	}
}

// misread knows where the tokens before the refused one do not mean what they seem to.
func (r *refusal) misread(word string) string {
	name := ""
	if r.last.Type == nameTestToken {
		name = r.last.Value
	}
	afterType := r.place != afterOperand || r.last.Type == occurrenceToken
	switch {
	case r.afterLoneSlash() && !r.token.EOF():
		return "'" + name + "' after a slash is a step, so write (/) for the root alone"
	case r.last.Type == occurrenceToken && r.last.Value != "?" && r.holder().takesOperator() && !r.token.EOF():
		return "the '" + r.last.Value + "' belongs to the type, so put parentheses around what comes before it"
	case r.place == afterSingleType && word == "(":
		return "only an atomic type such as xs:string can follow 'cast as' or 'castable as'"
	case afterType && slices.Contains([]string{"/", "//", "[", "!", "=>", "cast", "castable", "treat", "instance"}, word):
		return "a type ends its operand, so put parentheses around what comes before '" + word + "'"
	case (r.last.Type == nameTestToken || r.last.Type == nameToken) && strings.HasSuffix(r.last.Value, "-"):
		return "a name can end in a hyphen, so put a space before a minus sign"
	case name != "" && word == "?":
		return "only a map or an array has keys, and a step gives nodes"
	case name != "" && word == ":":
		return "a name needs a part on each side of its colon, with no space"
	case r.last.Type == stringToken && strings.HasSuffix(unquote(r.last.Value), `\`):
		return "a backslash escapes nothing, so write a quote twice to put it in a string"
	case r.back(2).Type == slashToken || r.back(2).Value == "@" || r.back(2).Value == "::":
		return ""
	case name == "not":
		return "XPath writes not(...)"
	case name == "if":
		return "a conditional is written if (a) then b else c"
	case slices.Contains(bindingKeywords[:], name) && r.token.Type == keywordToken:
		return "a variable's name begins with $"
	default:
		return ""
	}
}

// afterLoneSlash reports whether the last token is a step from the root that was surely meant as an operator or a keyword.
func (r *refusal) afterLoneSlash() bool {
	_, isOperator := operatorNamed(r.last.Value)
	isKeyword := slices.Contains(typeOperators[:], r.last.Value) || r.last.Value == r.holder().awaits
	if r.last.Type != nameTestToken || !isOperator && !isKeyword || r.back(2).Value != "/" {
		return false
	}
	return stateBefore(r.text, r.back(2).Pos.Offset).place == beforeOperand
}

const noConstructors = "constructing nodes is XQuery, but parse-xml() makes them from a string"

// xquery knows the clauses and the constructors of XQuery, and what XPath has in their place.
func (r *refusal) xquery(word string) string {
	if r.holder().form == binding {
		switch word {
		case "where":
			return "'where' is XQuery, so use a predicate, or return if (...) then ... else ()"
		case "order", "stable":
			return "'order by' is XQuery, so write sort(items, (), function($x) { key })"
		case "group":
			return "'group by' is XQuery, so write for $key in distinct-values(...) return ..."
		case "for", "let":
			return "a chain of clauses is XQuery, so write 'return' before this '" + word + "'"
		case "at", "count":
			return "'" + word + "' is XQuery, so write for $i in 1 to count(items) return ... items[$i]"
		case "as":
			return "a variable's type is XQuery, so leave it out, or write 'treat as' after the value"
		}
	}
	if r.last.Type != nameTestToken || r.back(2).Type == slashToken || word != "{" && r.token.Type != keywordToken {
		return ""
	}
	switch r.last.Value {
	case "element", "attribute", "text", "comment", "document", "processing-instruction":
		if next := (scanner{text: r.rest(), at: len(word)}).ahead(); word == "{" || next.sees("{") {
			return noConstructors
		}
	case "declare", "import", "xquery":
		return "declarations are XQuery, so write let $name := ... return ..."
	case "try":
		return "try and catch are XQuery, so test first, as with 'castable as'"
	}
	return ""
}

// missingOperand knows what is found where an operand should begin.
func (r *refusal) missingOperand(word string) string {
	tag := scanner{text: r.rest()}
	switch {
	case r.place == beforeKey && r.token.Type == stringToken:
		return `put a string key in parentheses, as in ?("key")`
	case r.place != beforeOperand && r.place != beforeStep:
		return ""
	case r.token.Type == quantifierToken || r.token.Type == keywordToken:
		return "put parentheses around the whole '" + word + "' expression"
	case r.token.Type == placeholderToken:
		return "a lone ? can only be a whole argument"
	case tag.accept("<") && tag.atName():
		return noConstructors
	case word == "!" && r.place == beforeOperand && r.last.Value != "!":
		return "XPath writes not(...)"
	case word == "{":
		return "a map is written map { key: value }"
	default:
		return ""
	}
}

func isClosing(word string) bool { return word == ")" || word == "]" || word == "}" }

// unbalanced points at the bracket that the end of the text, or a closing bracket, does not match.
func (r *refusal) unbalanced(word string) string {
	if !r.token.EOF() && !isClosing(word) {
		return ""
	}
	for _, c := range slices.Backward(r.open) {
		if bracket := r.text[c.offset : c.offset+1]; strings.ContainsAny(bracket, "([{") {
			if slices.Contains([]string{"()", "[]", "{}"}, bracket+word) {
				return ""
			}
			return "the '" + bracket + "' at offset " + strconv.Itoa(c.offset) + " is not closed"
		}
	}
	if r.token.EOF() {
		return ""
	}
	return "no bracket is open"
}
