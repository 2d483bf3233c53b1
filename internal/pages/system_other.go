//go:build !linux

package pages

func advise([]byte) bool { return false }
func withdraw([]byte)    {}
func populate([]byte)    {}

// Discard leaves the buffer to the collector.
func Discard([]byte) {}
