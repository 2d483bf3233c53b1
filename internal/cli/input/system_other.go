//go:build !unix

package input

import (
	"io/fs"
	"os"
)

var endingSignals = []os.Signal{os.Interrupt}

func keepOwner(*os.File, fs.FileInfo) bool { return true }
