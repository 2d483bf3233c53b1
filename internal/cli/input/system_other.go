//go:build !unix

package input

import (
	"os"
)

var endingSignals = []os.Signal{os.Interrupt}
