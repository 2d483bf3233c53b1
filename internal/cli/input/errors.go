package input

import (
	"errors"
	"fmt"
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
	const recovers = "; --recover reads as much as makes sense"
	mayRecover := !s.options.Recover && !s.options.Strict && !s.options.HTML
	if fault, ok := errors.AsType[*xtwig.XMLError](err); ok {
		advised := s.advised(fault)
		isDamage := fault.Code != xtwig.PastLimit && fault.Code != xtwig.UnreadableDTD && fault.Code != xtwig.LooksLikeHTML
		if mayRecover && isDamage && fault.Code != xtwig.NeedsDTD && !IsHTML(s.path) && !isBeyondRepair(fault.Message) {
			advised.Message += recovers
		}
		err = advised
	} else if mayRecover && errors.Is(err, errCutOff) {
		err = fmt.Errorf("%w%s", err, recovers)
	}
	return Named(s.path, err)
}

func isBeyondRepair(message string) bool {
	return strings.Contains(message, "is empty") || strings.Contains(message, "no root element") || strings.Contains(message, "is not known")
}

func (s *Source) advised(fault *xtwig.XMLError) *xtwig.XMLError {
	advised := *fault
	advised.Message = s.advise(fault)
	return &advised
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
	case o.Strict && s.isStreamed && (strings.Contains(message, "second root") || strings.Contains(message, "only at the very start")):
		return message + "; without --strict, white space may come first, and documents may follow each other"
	case o.Strict && strings.Contains(message, "only at the very start"):
		return message + "; without --strict, white space may come first"
	case fault.Code == xtwig.UnboundPrefix && !o.Strict:
		return message + "; --ns PREFIX=URI gives it a namespace"
	case fault.Code == xtwig.BadEncoding && o.Encoding == "":
		return message + "; --encoding NAME gives the right one"
	case fault.Code == xtwig.LooksLikeHTML:
		return message + "; read it with --html"
	case !o.HTML && fault.Code != xtwig.PastLimit && IsHTML(s.path):
		return message + "; if this is HTML, read it with --html"
	case !o.Strict && !s.isStreamed && (strings.Contains(message, "second root") || strings.Contains(message, "only at the very start")):
		return message + "; --record NAME reads logs, and documents laid end to end"
	}
	return message
}

// namesHTMLEntity reports whether the last reference in message is one of HTML's.
func namesHTMLEntity(message string) bool {
	name, _, _ := strings.Cut(message[strings.LastIndexByte(message, '&')+1:], ";")
	return scan.HasStandIn(name)
}

// IsHTML reports whether path is named as an HTML file is.
func IsHTML(path string) bool {
	extension := Extension(path)
	return extension == ".html" || extension == ".htm"
}
