package funcs

import (
	"fmt"
	"strconv"

	"github.com/xtwig/xtwig/internal/budget"
)

// A Vector has a scalar for each context of a batch, in the slice for its type.
// One of length 1 has the same for every context: see [Mask].
type Vector struct {
	Texts    []string
	Numbers  []float64
	Booleans []bool
}

// Mask returns the m for which values[i&m] is the value for context i.
func Mask[T any](values []T) int {
	if len(values) == 1 {
		return 0
	}
	return -1
}

// Code fills a call's result.
type Code func(*Call) *Fault

// A Call is a function's arguments, and room for its result.
type Call struct {
	Args []Vector
	Out  Vector
	// Meter counts the work, and holds the strings that are built.
	*budget.Meter
	// MaxString is the most bytes that a string may have.
	MaxString int
}

// A Fault is a function's refusal of its arguments.
type Fault struct {
	Err       error
	InPattern bool // it lies in the pattern, and not in the call as a whole
	TooLong   bool // the result would pass MaxString
}

// TooLong returns the fault of a string that would pass a limit.
func TooLong(limit int) *Fault {
	return &Fault{Err: fmt.Errorf("a string would pass the limit of %d bytes", limit), TooLong: true}
}

func (c *Call) texts(arg int) ([]string, int) { return c.Args[arg].Texts, Mask(c.Args[arg].Texts) }
func (c *Call) numbers(arg int) ([]float64, int) {
	return c.Args[arg].Numbers, Mask(c.Args[arg].Numbers)
}

func apply[A, T any](out []T, args []A, f func(A) T) {
	m := Mask(args)
	for i := range out {
		out[i] = f(args[i&m])
	}
}

func ofNumber(f func(float64) float64) Code {
	return func(c *Call) *Fault {
		apply(c.Out.Numbers, c.Args[0].Numbers, f)
		return nil
	}
}

func toString(c *Call) *Fault {
	if arg := c.Args[0]; arg.Booleans != nil {
		apply(c.Out.Texts, arg.Booleans, strconv.FormatBool)
	} else {
		c.Spend(16 * len(c.Out.Texts))
		apply(c.Out.Texts, arg.Numbers, FormatNumber)
	}
	return nil
}

func toNumber(c *Call) *Fault {
	if arg := c.Args[0]; arg.Booleans != nil {
		apply(c.Out.Numbers, arg.Booleans, OneIf)
		return nil
	}
	texts, m := c.texts(0)
	for i := range c.Out.Numbers {
		c.Out.Numbers[i] = ReadNumber(c.Meter, texts[i&m])
	}
	return nil
}

// ReadNumber is [ParseNumber] on a meter.
func ReadNumber(m *budget.Meter, s string) float64 {
	const longerThanAnyNumber = 1 << 10
	m.Read(min(len(s), longerThanAnyNumber))
	f, read := parseNumber(s)
	m.Spend(2)
	if read > longerThanAnyNumber {
		m.Read(read)
	}
	return f
}

func toBoolean(c *Call) *Fault {
	if arg := c.Args[0]; arg.Numbers != nil {
		apply(c.Out.Booleans, arg.Numbers, IsTrue)
	} else {
		apply(c.Out.Booleans, arg.Texts, func(s string) bool { return s != "" })
	}
	return nil
}
