package syntax

import "strconv"

// An Error is a fault in the text of an expression.
type Error struct {
	Code    string // XPST0003, or XPDY0130 past a limit
	Offset  int    // in bytes from the start of the expression
	Message string // the cause, without the code or the offset
}

func (e *Error) Error() string {
	return "xpath: offset " + strconv.Itoa(e.Offset) + ": " + e.Code + ": " + e.Message
}
