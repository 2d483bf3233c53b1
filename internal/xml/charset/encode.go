package charset

import (
	"fmt"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/transform"
)

// An Encoder gives the bytes of an edited document that is not in UTF-8, a
// stretch at a time. What is copied keeps the source's own bytes, since
// encoding it again might choose others.
type Encoder struct {
	encoding Encoding
	raw      []byte // the source
	encoder  *encoding.Encoder
	splicer  *splicer // nil unless the encoding shifts

	// The source is decoded again, alongside, to find offsets in its raw bytes.
	decoder         transform.Transformer
	textPos, rawPos int
	scratch         []byte
}

// NewEncoder returns an Encoder for an edit of the source raw, or nil for UTF-8.
func (e Encoding) NewEncoder(raw []byte) *Encoder {
	if e.codec == nil {
		return nil
	}
	return &Encoder{
		encoding: e, raw: raw, encoder: e.codec.NewEncoder(), splicer: newSplicer(e.codec),
		decoder: e.replacingDecoder(), rawPos: e.mark, scratch: make([]byte, 4<<10),
	}
}

// Add returns the bytes for new text.
func (e *Encoder) Add(text string) (string, error) {
	if e.splicer == nil && (e.encoding.differences == nil || isASCII([]byte(text))) {
		return e.encoder.String(text)
	}
	var raw strings.Builder
	for _, r := range text {
		bytes := e.encoding.bytesOf(r, e.encoder)
		if bytes == "" {
			return "", e.encoding.Lacks(r)
		}
		if e.splicer != nil {
			bytes = e.splicer.added(bytes)
		}
		raw.WriteString(bytes)
	}
	return raw.String(), nil
}

// Copy returns the bytes for a stretch of the source, given its offsets as
// UTF-8. Stretches must come in order.
func (e *Encoder) Copy(from, to int) (raw string, err error) {
	if from, err = e.rawOffset(from); err == nil {
		to, err = e.rawOffset(to)
	}
	switch {
	case err != nil:
		return "", err
	case e.splicer != nil:
		return e.splicer.copied(view(e.raw), from, to), nil
	}
	return view(e.raw[from:to]), nil
}

// rawOffset only moves forward.
func (e *Encoder) rawOffset(offset int) (int, error) {
	for e.textPos < offset {
		room := e.scratch[:min(offset-e.textPos, len(e.scratch))]
		wrote, read, err := e.decoder.Transform(room, e.raw[e.rawPos:], true)
		if wrote == 0 {
			return 0, fmt.Errorf("cannot find offset %d in the source's bytes: %w", offset, err)
		}
		e.textPos, e.rawPos = e.textPos+wrote, e.rawPos+read
	}
	return e.rawPos, nil
}
