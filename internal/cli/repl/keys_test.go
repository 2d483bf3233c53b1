package repl

import "testing"

func TestKeyFilter(t *testing.T) {
	for typed, want := range map[string]string{
		"é\t\r":                            "é\t\r",
		"\x1b[A\x1bOD\x1b[3~":              "\x10\x02\x1b[3~",
		"\x1b[1;3D\x1b\x1b[D\x1b[1;5C":     "\x1bb\x1bb\x1bf",
		"\x1b[15;2~a\x1b[[Ab\x1bxc":        "abc",
		"\x1bO\ra\x1b[1\x03\x1b\x1bOHé":    "\ra\x03é",
		"\x1b[200~a\tb\r\n\x04\x1b[201~\t": "a␉b\r\t",
	} {
		var whole, single keyFilter
		got := ""
		for i := range len(typed) {
			got += single.take([]byte{typed[i]})
		}
		if got != want || whole.take([]byte(typed)) != want {
			t.Errorf("%q gives %q, want %q", typed, got, want)
		}
	}
}

func TestUnmarkedPaste(t *testing.T) {
	var filter keyFilter
	if got, want := filter.take([]byte("\t\t//a\t[. = 'x\ty']\t")), "␉␉//a\t[. = 'x␉y']\t"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
