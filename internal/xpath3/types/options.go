package types

// Option returns the value of an option in a map, converted to a type, and whether there is one.
// The map may be an empty sequence.
func Option(c *Context, options Sequence, name string, want SequenceType) (Sequence, bool) {
	if options.IsEmpty() {
		return options, false
	}
	value, has := options.Item().Map().Get(String(name))
	if has {
		value = Convert(c, value, &want, Role{What: "the option " + name})
	}
	return value, has
}
