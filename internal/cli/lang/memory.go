package lang

import (
	"errors"
	"fmt"

	"github.com/xtwig/xtwig"
)

// PastMemory words an evaluation's refusal for the command line. Other errors pass.
func PastMemory(err error) error {
	fault, ok := errors.AsType[*xtwig.MemoryError](err)
	if !ok {
		return err
	}
	size, unit := fault.Limit, 0
	for ; size%1024 == 0 && unit < 4; unit++ {
		size /= 1024
	}
	limit := fmt.Sprint(size, [...]string{" bytes", "K", "M", "G", "T"}[unit])
	return fmt.Errorf("the query needs more memory than the limit of %s; --max-memory raises it", limit)
}
