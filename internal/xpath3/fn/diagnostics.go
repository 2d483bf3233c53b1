package fn

import (
	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func raise(c *context, args []sequence) sequence {
	e := types.NewError("FOER0000", "the expression called error()")
	if code := optional(args, 0); !code.IsEmpty() {
		e.Code = code.Item().QName()
	}
	if len(args) > 1 {
		e.Message = text(args[1])
	}
	e.Value = optional(args, 2)
	budget.Abort(e)
	return sequence{}
}

func trace(c *context, args []sequence) sequence {
	if c.Trace != nil {
		c.Trace(text(optional(args, 1)), args[0])
	}
	return args[0]
}
