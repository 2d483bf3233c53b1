package fn

import (
	"slices"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/internal/xpath3/json"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func parseJSON(c *context, args []sequence) sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	return json.Parse(c, text(args[0]), jsonOptions(c, optional(args, 1), json.UseFirst, json.UseLast, json.Reject))
}

func jsonDoc(c *context, args []sequence) sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	read := readText(c, text(args[0]), "")
	if read.illegal >= 0 {
		read.text = escapeNonXML(c, read.text)
	}
	return parseJSON(c, []sequence{ofString(read.text), optional(args, 1)})
}

// escapeNonXML writes the characters that XML forbids as JSON's escape sequences.
func escapeNonXML(c *context, rest string) string {
	var escaped types.TextBuilder
	for at := scan.IllegalChar(rest); at >= 0; at = scan.IllegalChar(rest) {
		r, size := utf8.DecodeRuneInString(rest[at:])
		escaped.Write(c, rest[:at], json.Escape(r))
		rest = rest[at+size:]
	}
	escaped.Write(c, rest)
	return escaped.String()
}

func jsonToXML(c *context, args []sequence) sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	o := jsonOptions(c, optional(args, 1), json.Retain, json.UseFirst, json.Reject)
	if booleanOption(c, optional(args, 1), "validate") {
		types.Raise("FOJS0004", "the option validate needs schema validation, which is not supported")
	}
	before := c.Used()
	t, err := json.ToXML(c, text(args[0]), o)
	c.Assume(before)
	return builtDocument(c, t, err)
}

func xmlToJSON(c *context, args []sequence) sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	return ofString(json.FromXML(c, args[0].Item().Node(), booleanOption(c, optional(args, 1), "indent")))
}

// booleanOption returns an option that is false unless it is given.
func booleanOption(c *context, options sequence, name string) bool {
	value, _ := types.Option(c, options, name, types.One(types.BooleanType))
	return value.Item().Boolean()
}

// jsonOptions reads a map of options, if there is one. The first of the policies is the default.
func jsonOptions(c *context, options sequence, policies ...json.Duplicates) json.Options {
	o := json.Options{Duplicates: policies[0]}
	if options.IsEmpty() {
		return o
	}
	o.Liberal, o.Escape = booleanOption(c, options, "liberal"), booleanOption(c, options, "escape")
	oneString := types.One(types.StringType)
	if policy, has := types.Option(c, options, "duplicates", oneString); has {
		if o.Duplicates = json.Duplicates(text(policy)); !slices.Contains(policies, o.Duplicates) {
			types.Raise("FOJS0005", "the option duplicates must be %s, %s or %s, and is %s", policies[0], policies[1], policies[2], types.Quote(text(policy)))
		}
	}
	function := types.One(types.FunctionType)
	function.Signature = &types.Signature{Params: []types.SequenceType{oneString}, Result: oneString}
	if fallback, has := types.Option(c, options, "fallback", function); has {
		if o.Fallback = fallback.Item().Function(); o.Escape {
			types.Raise("FOJS0005", "the option fallback has no use when escape is true; leave one out")
		}
	}
	return o
}
