package scan

import (
	"io"
	"os"
	"runtime"
	"sync"
)

const (
	// leastPart is read in several times what it costs to wake another core.
	leastPart = 2 << 20
	// mostParts are enough to use up the memory's bandwidth.
	mostParts = 4
)

// InParts reads a newly opened file on several cores, if its size is large. Reading
// is mostly the system's work to provide fresh memory, which they can share.
func InParts(file *os.File, size int64) io.Reader {
	if size < 2*leastPart {
		return file
	}
	return &partsReader{file: file}
}

type partsReader struct {
	file   io.ReaderAt
	offset int64
}

type part struct {
	read int
	err  error
}

func (r *partsReader) Read(p []byte) (n int, err error) {
	parts := make([]part, max(min(len(p)/leastPart, runtime.GOMAXPROCS(0), mostParts), 1))
	size := (len(p) + len(parts) - 1) / len(parts)
	read := func(i int) {
		parts[i].read, parts[i].err = r.file.ReadAt(p[i*size:min((i+1)*size, len(p))], r.offset+int64(i*size))
	}
	var others sync.WaitGroup
	for i := 1; i < len(parts); i++ {
		others.Go(func() { read(i) })
	}
	read(0)
	others.Wait()
	// What follows a part that fell short is not the next of the file.
	for _, part := range parts {
		if n, err = n+part.read, part.err; err != nil {
			break
		}
	}
	r.offset += int64(n)
	return n, err
}
