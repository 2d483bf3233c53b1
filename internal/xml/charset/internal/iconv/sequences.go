package iconv

import (
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/simplifiedchinese"
)

const (
	escape  = '\x1b'
	toASCII = "\x1b(B"
)

// Sequences returns all that might be one character, each after the escape that it
// needs. Of GB18030's supplementary planes it has only the first two and the last row.
func Sequences(codec encoding.Encoding) []string {
	anyByte, high, graphic, digit := span{0, 0xFF}, span{0x80, 0xFF}, span{0x21, 0x7E}, span{'0', '9'}
	all := product("", anyByte)
	if _, singleByte := codec.(*charmap.Charmap); singleByte {
		return all
	}
	switch codec {
	case japanese.ISO2022JP:
		for _, prefix := range []string{"\x1b(J", "\x1b(I"} {
			all = append(all, product(prefix, graphic)...)
		}
		for _, prefix := range []string{"\x1b$B", "\x1b$@", "\x1b$(D"} {
			all = append(all, product(prefix, graphic, graphic)...)
		}
		return all
	case simplifiedchinese.HZGB2312:
		return append(append(all, "~~"), product("~{", span{0x21, 0x7D}, graphic)...)
	case japanese.EUCJP:
		all = append(all, product("\x8F", high, high)...)
	case simplifiedchinese.GB18030:
		for _, first := range []span{{0x81, 0x84}, {0x90, 0x9A}, {0xE3, 0xE3}} {
			all = append(all, product("", first, digit, span{0x81, 0xFE}, digit)...)
		}
	}
	return append(all, product("", high, anyByte)...)
}

type span struct{ low, high int }

// product returns prefix followed by a byte of each span, in every way.
func product(prefix string, spans ...span) []string {
	if len(spans) == 0 {
		return []string{prefix}
	}
	var all []string
	for b := spans[0].low; b <= spans[0].high; b++ {
		all = append(all, product(prefix+string([]byte{byte(b)}), spans[1:]...)...)
	}
	return all
}

// FromHZ returns HZ, which iconv lacks, as the GB2312 that it stands for (RFC 1843).
func FromHZ(hz string) string {
	var out []byte
	for high := byte(0); hz != ""; {
		switch {
		case high == 0 && strings.HasPrefix(hz, "~~"):
			out, hz = append(out, '~'), hz[2:]
		case strings.HasPrefix(hz, "~{"):
			high, hz = 0x80, hz[2:]
		case strings.HasPrefix(hz, "~}"):
			high, hz = 0, hz[2:]
		case high != 0 && len(hz) > 1:
			out, hz = append(out, hz[0]|high, hz[1]|high), hz[2:]
		default:
			out, hz = append(out, hz[0]), hz[1:]
		}
	}
	return string(out)
}
