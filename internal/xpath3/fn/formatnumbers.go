package fn

import (
	"math"
	"strings"

	"github.com/xtwig/xtwig/internal/xpath3/picture"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

type numberPictureKey struct {
	written string
	format  picture.DecimalFormat
}

var (
	integerPictures cache[string, *picture.Integer]
	numberPictures  cache[numberPictureKey, *picture.Number]
)

// pictureGrowth is the most bytes that one byte of a picture is parsed into.
const pictureGrowth = 64

// pictureToParse returns a copy of a picture, and charges for parsing that.
func pictureToParse(c *context, written string) string {
	c.Charge(pictureGrowth * int64(len(written)))
	c.Spend(64 + len(written))
	return strings.Clone(written)
}

// formatInteger ignores the language, since the default one stands in for any that is not supported.
func formatInteger(c *context, args []sequence) sequence {
	if args[0].IsEmpty() {
		return ofString("")
	}
	written := text(args[1])
	p := integerPictures.get(written, len(written), func() (string, *picture.Integer) {
		own := pictureToParse(c, written)
		return own, picture.ParseInteger(own)
	})
	return ofString(p.Format(c, args[0].Item()))
}

func formatNumber(c *context, args []sequence) sequence {
	key := numberPictureKey{text(args[1]), decimalFormatNamed(c, optional(args, 2))}
	p := numberPictures.get(key, len(key.written), func() (numberPictureKey, *picture.Number) {
		own := numberPictureKey{pictureToParse(c, key.written), key.format}
		return own, picture.ParseNumber(own.written, own.format)
	})
	if args[0].IsEmpty() {
		return ofString(p.Format(c, types.Double(math.NaN())))
	}
	return ofString(p.Format(c, args[0].Item()))
}

// decimalFormatNamed returns the default format if the argument is empty.
func decimalFormatNamed(c *context, arg sequence) picture.DecimalFormat {
	if arg.IsEmpty() {
		return picture.NewDecimalFormat(c.DecimalFormats[types.QName{}])
	}
	name, valid := expandEQName(c, text(arg))
	properties, known := c.DecimalFormats[name]
	if !valid || !known {
		types.Raise("FODF1280", "there is no decimal format with the name %s", types.Quote(text(arg)))
	}
	return picture.NewDecimalFormat(properties)
}
