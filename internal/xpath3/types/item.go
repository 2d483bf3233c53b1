package types

import (
	"encoding/base64"
	"encoding/hex"
	"math"
	"strconv"
	"strings"
	"unsafe"

	"github.com/xtwig/xtwig/internal/xdm"
)

// An Item is an atomic value, a node or a function. The zero Item is none.
//
// It is three words, which the compiler keeps in registers, and making one allocates
// nothing but for a huge number or a name. Each accessor is for items of its own types only.
type Item struct {
	// head has the Type in its low byte. Above that are a decimal's scale, or a moment's zone and nanoseconds.
	head uint64
	// bits is a number, a boolean, a count of seconds, a text's length, or a node's id and binding.
	bits uint64
	// data is a text's bytes, a node's document, or whatever does not fit in the rest.
	data unsafe.Pointer
}

// Type returns the item's own type.
func (i Item) Type() Type { return Type(i.head) }

// As returns the same value with another type, which must hold it in the same way.
func (i Item) As(t Type) Item { return Item{i.head&^0xFF | uint64(t), i.bits, i.data} }

// Sequence returns the sequence of the item alone, which is empty for the zero Item.
func (i Item) Sequence() Sequence { return Sequence(i) }

// Text makes a string, a URI or an untyped value, or binary data of the bytes of s.
func Text(t Type, s string) Item {
	return Item{uint64(t), uint64(len(s)), unsafe.Pointer(unsafe.StringData(s))}
}

// String makes an xs:string.
func String(s string) Item { return Text(StringType, s) }

// Text is the reverse of the function [Text]. For the zero Item it is empty.
func (i Item) Text() string { return unsafe.String((*byte)(i.data), int(i.bits)) }

// Boolean makes an xs:boolean.
func Boolean(b bool) Item {
	i := Item{head: uint64(BooleanType)}
	if b {
		i.bits = 1
	}
	return i
}

// Boolean returns an xs:boolean's value.
func (i Item) Boolean() bool { return i.bits != 0 }

// Double makes an xs:double.
func Double(f float64) Item { return Item{head: uint64(DoubleType), bits: math.Float64bits(f)} }

// Float makes an xs:float.
func Float(f float32) Item { return Double(float64(f)).As(FloatType) }

// Double returns the nearest float64 to a number of any type.
func (i Item) Double() float64 {
	if i.Type() <= FloatType {
		return math.Float64frombits(i.bits)
	}
	return i.decimalToFloat(64)
}

// Float returns the nearest float32 to a number of any type.
func (i Item) Float() float32 {
	if i.Type() <= FloatType {
		return float32(math.Float64frombits(i.bits))
	}
	return float32(i.decimalToFloat(32))
}

// IsNaN reports whether an item of any type is NaN.
func (i Item) IsNaN() bool { return i.Type().IsFloating() && math.IsNaN(math.Float64frombits(i.bits)) }

// A QName is a name in a namespace. Its prefix does not count when names are compared.
type QName struct{ Prefix, URI, Local string }

// Item makes an xs:QName.
func (n QName) Item() Item { return Item{head: uint64(QNameType), data: unsafe.Pointer(&n)} }

// QName returns an xs:QName's value.
func (i Item) QName() QName { return *(*QName)(i.data) }

// Expanded returns the name without its prefix, for comparing.
func (n QName) Expanded() QName { return QName{URI: n.URI, Local: n.Local} }

// String returns the name as a document would have it.
func (n QName) String() string {
	if n.Prefix == "" {
		return n.Local
	}
	return n.Prefix + ":" + n.Local
}

// Node makes the item of a node, which is not the zero Node.
func Node(n xdm.Node) Item {
	binding, _ := n.Binding()
	return Item{uint64(NodeType), uint64(uint32(n.ID())) | uint64(uint32(^binding))<<32, unsafe.Pointer(n.Document())}
}

// Node returns the node that an item is.
func (i Item) Node() xdm.Node {
	return (*xdm.Document)(i.data).Node(int32(i.bits)).WithBinding(^int32(i.bits >> 32))
}

// String returns the string value of an atomic item or a node. For a function, which has
// none, it is a description. For the zero Item it is empty.
func (i Item) String() string {
	switch t := i.Type(); {
	case t <= AnyURIType:
		return i.Text()
	case t == NodeType:
		return i.Node().Text()
	case t.IsDecimal():
		return i.formatDecimal()
	case t == DoubleType:
		return formatFloating(i.Double(), 64)
	case t == FloatType:
		return formatFloating(i.Double(), 32)
	case t == BooleanType:
		return strconv.FormatBool(i.Boolean())
	case t.IsMoment():
		return i.Moment().format(t)
	case t.IsDuration():
		return i.Duration().format(t)
	case t == HexBinaryType:
		return strings.ToUpper(hex.EncodeToString([]byte(i.Text())))
	case t == Base64BinaryType:
		return base64.StdEncoding.EncodeToString([]byte(i.Text()))
	case t == QNameType:
		return i.QName().String()
	case t == FunctionType:
		return i.Function().String()
	}
	return i.Type().String()
}

// formatFloating writes the fewest digits that tell f from all others of its size.
func formatFloating(f float64, size int) string {
	least := 1e-6
	if size == 32 {
		least = float64(float32(least))
	}
	switch magnitude := math.Abs(f); {
	case math.IsNaN(f):
		return "NaN"
	case math.IsInf(f, 1):
		return "INF"
	case math.IsInf(f, -1):
		return "-INF"
	case f == 0, least <= magnitude && magnitude < 1e6:
		return strconv.FormatFloat(f, 'f', -1, size)
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(f, 'e', -1, size), "e")
	if !strings.Contains(mantissa, ".") {
		mantissa += ".0"
	}
	power, _ := strconv.Atoi(exponent)
	return mantissa + "E" + strconv.Itoa(power)
}
