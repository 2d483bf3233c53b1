package parser

import (
	"strings"
	"testing"

	"github.com/alecthomas/participle/v2/lexer"
)

func TestTokens(t *testing.T) {
	kinds := lexer.SymbolsByRune(tokenDefinition{})
	for text, want := range map[string]string{
		`/a//b/@c`:        `Operator</> NameTest<a> Operator<//> NameTest<b> Operator</> <@> NameTest<c>`,
		`div div div`:     `NameTest<div> Operator<div> NameTest<div>`,
		`***`:             `NameTest<*> Operator<*> NameTest<*>`,
		`text|text ()`:    `NameTest<text> Operator<|> NodeType<text> <(> <)>`,
		`p:text($p:v,"")`: `FunctionName<p:text> <(> VariableReference<$p:v> <,> Literal<""> <)>`,
		`self ::self`:     `AxisName<self> <::> NameTest<self>`,
		`p:*[*:a]`:        `NameTest<p:*> <[> NameTest<*:a> <]>`,
		`..!=.5-.`:        `<..> Operator<!=> Number<.5> Operator<-> <.>`,
	} {
		tokens, err := grammar().Lex("", strings.NewReader(text))
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, token := range tokens[:len(tokens)-1] {
			got = append(got, kinds[token.Type]+"<"+token.Value+">")
		}
		if got := strings.Join(got, " "); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}
