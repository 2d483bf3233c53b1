package funcs

import "testing"

// Most cases are the examples of XPath 2.0's functions, sections 7.6.2 and 7.6.3.

func TestMatches(t *testing.T) {
	const poem = "\nKaum hat dies der Hahn gesehen,\nFängt er auch schon an zu krähen:\n"
	for _, c := range []struct {
		s, pattern, flags string
		want              bool
	}{
		{"abracadabra", "bra", "", true},
		{"abracadabra", "^a.*a$", "", true},
		{"abracadabra", "^bra", "", false},
		{poem, "Kaum.*krähen", "", false},
		{poem, "Kaum.*krähen", "s", true},
		{poem, "^Kaum.*gesehen,$", "m", true},
		{poem, "^Kaum.*gesehen,$", "", false},
		{poem, "x|KRÄHEN", "ii", true},
	} {
		p, err := CompilePattern(c.pattern, c.flags)
		if err != nil || p.Matches(c.s) != c.want {
			t.Errorf("%q under %q: want %v (error %v)", c.pattern, c.flags, c.want, err)
		}
	}
}

func TestReplace(t *testing.T) {
	for _, c := range []struct{ s, pattern, flags, replacement, want string }{
		{"abracadabra", "bra", "", "*", "a*cada*"},
		{"abracadabra", "a.*a", "", "*", "*"},
		{"abracadabra", "a.*?a", "", "*", "*c*bra"},
		{"abracadabra", "a", "", "", "brcdbr"},
		{"abracadabra", "a(.)", "", "a$1$1", "abbraccaddabbra"},
		{"AAAA", "A+?", "", "b", "bbbb"},
		{"darted", "^(.*?)d(.*)$", "", "$1c$2", "carted"},
		{"abcd", "(ab)|(a)", "", "[1=$1][2=$2]", "[1=ab][2=]cd"},
		{"ab", "(a)", "", `$0$12$5$1x\$\\`, `aa2ax$\b`},
		{"abcdefghij", "(a)(b)(c)(d)(e)(f)(g)(h)(i)(j)", "", "$10$11", "ja1"},
		{"b", "a", "", "x", "b"},
		{"aaaaa", "a", "", "xxxx", "xxxxxxxxxxxxxxxxxxxx"},
		{"aaaaab", "a", "", "xxxx", "error: the result is longer than the limit of 20 bytes"},
		{"abracadabra", ".*?", "", "$1", "error: the pattern matches the empty string"},
		{"b", "a", "", "$x", `error: in a replacement, $ must be followed by a digit; write \$ for a dollar sign`},
		{"b", "a", "", `x\`, `error: in a replacement, \ must be followed by \ or $`},
		{"b", "(a", "i", "", `error: bad pattern: missing closing ): "(a"`},
		{"b", "[a-z-[aeiou]]", "", "", "error: bad pattern: class subtraction, as in [a-z-[aeiou]], is not supported; list the characters that remain"},
		{"b", `[\p{L}-[\p{Lu}]]+`, "", "", "error: bad pattern: class subtraction, as in [a-z-[aeiou]], is not supported; list the characters that remain"},
		{"a-[b]]", `a-\[[A-[b]\]]`, "", "x", "x"},
		{"b", "a", "x", "", `error: unknown flag 'x': the flags are i, m and s`},
	} {
		var got string
		p, err := CompilePattern(c.pattern, c.flags)
		if err == nil {
			got, err = p.Replace(c.s, c.replacement, 20, newCall(t.Context()).Meter)
		}
		if err != nil {
			got = "error: " + err.Error()
		}
		if got != c.want {
			t.Errorf("replace(%q, %q, %q) = %q, want %q", c.s, c.pattern, c.replacement, got, c.want)
		}
	}
}
