package input

import (
	"errors"
	"fmt"
	"html"
	"io/fs"
	"strings"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// Name returns what messages and results call the file at path.
func Name(path string) string {
	if path == Stdin {
		return "(standard input)"
	}
	return path
}

// Named puts the file's name before err, in place of a system call's name and path.
func Named(path string, err error) error { return fmt.Errorf("%s: %w", Name(path), withoutPath(err)) }

func withoutPath(err error) error {
	if system, ok := err.(*fs.PathError); ok { //nolint:errorlint // A wrapped one has words of its own around it.
		return system.Err
	}
	return err
}

// explain names the file, and the flag that would cure the fault.
func (s *Source) explain(err error) error {
	if fault, ok := errors.AsType[*xtwig.XMLError](err); ok {
		advised := *fault
		advised.Message = s.advise(fault)
		err = &advised
	}
	return Named(s.path, err)
}

func (s *Source) advise(fault *xtwig.XMLError) string {
	o, message := s.options, fault.Message
	switch {
	case fault.Code == xtwig.NeedsDTD:
		cause, _, _ := strings.Cut(message, ", and is read only on request")
		return cause + "; to read it, give its folder with --dtd"
	case fault.Code == xtwig.PastLimit && strings.Contains(message, "size limit"):
		if o.MaxSize > 0 && o.MaxSize < scan.MaxSize {
			return message + "; raise it with --max-size"
		}
		return message + "; a query can stream it with --record"
	case o.Strict && fault.Code == xtwig.WrongEncoding && strings.Contains(message, "but declares"):
		return message + "; without --strict, the bytes win"
	case o.Strict && fault.Code == xtwig.UndeclaredEntity && namesHTMLEntity(message):
		return message + "; without --strict, HTML's entities are known"
	case o.Strict && strings.Contains(message, "only at the very start"):
		return message + "; without --strict, white space may come first"
	case fault.Code == xtwig.LooksLikeHTML:
		return message + "; read it with --html"
	case !o.HTML && fault.Code != xtwig.PastLimit && IsHTML(s.path):
		return message + "; if this is HTML, read it with --html"
	}
	return message
}

// namesHTMLEntity reports whether the last reference in message is one of HTML's.
func namesHTMLEntity(message string) bool {
	name, _, _ := strings.Cut(message[strings.LastIndexByte(message, '&')+1:], ";")
	// HTML also reads a known name from the start of a longer one, and leaves the rest.
	text := html.UnescapeString("&" + name + ";")
	return text == ";" || !strings.HasSuffix(text, ";")
}

// IsHTML reports whether path is named as an HTML file is.
func IsHTML(path string) bool {
	extension := Extension(path)
	return extension == ".html" || extension == ".htm"
}
