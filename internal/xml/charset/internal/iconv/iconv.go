// Package iconv asks glibc's iconv program what bytes mean, for the generator of
// charset's tables and for its tests.
package iconv

import (
	"bytes"
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"unicode/utf8"
)

// IsInstalled reports whether there is an iconv program, and it is glibc's.
func IsInstalled() bool {
	version, _ := exec.Command("iconv", "--version").Output()
	return bytes.Contains(version, []byte("GLIBC")) || bytes.Contains(version, []byte("GNU libc"))
}

// Run returns what iconv prints for an input.
func Run(input string, args ...string) (string, error) {
	var complaint strings.Builder
	cmd := exec.Command("iconv", args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &complaint
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("iconv %v: %w: %s", args, err, &complaint)
	}
	return string(out), err
}

// Characters returns the text of each sequence that is one character in the named
// encoding. The sequences must include the single bytes.
func Characters(name string, sequences []string) (map[string]string, error) {
	const padding, divider = "    ", "<=>" // a bad sequence may swallow some padding
	separator, err := Run(padding+divider, "-f", "UTF-8", "-t", name)
	if err != nil {
		return nil, err
	}
	if strings.Contains(name, "2022") {
		separator = toASCII + separator
	}
	// With -c, iconv drops what it cannot read, and some versions then report failure.
	out, err := Run(strings.Join(sequences, separator)+separator, "-c", "-f", name, "-t", "UTF-8")
	texts := strings.Split(out, divider)
	if len(texts) != len(sequences)+1 {
		return nil, errors.Join(err, fmt.Errorf("iconv gave %d texts for %d sequences of %s", len(texts)-1, len(sequences), name))
	}
	read := make(map[string]string, len(sequences))
	for i, sequence := range sequences {
		text, whole := strings.CutSuffix(texts[i], padding)
		if whole && text != "" {
			read[sequence] = text
		}
	}
	characters := make(map[string]string, len(read))
	for sequence, text := range read {
		if !isPiecemeal(sequence, read) {
			characters[sequence] = text
		}
	}
	return characters, nil
}

// isPiecemeal reports whether iconv read parts of a sequence, and not the whole.
func isPiecemeal(sequence string, read map[string]string) bool {
	text := read[sequence]
	switch {
	case sequence[0] == escape:
		return text[0] == escape // it passes on an escape that it does not know
	case len(sequence) == 1:
		return false
	}
	for i := range len(sequence) {
		if part := read[sequence[i:i+1]]; part != "" && strings.Contains(text, part) {
			return true
		}
	}
	return text[0] < utf8.RuneSelf || text == read[sequence[1:]]
}
