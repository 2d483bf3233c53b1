// Package types holds XPath 3.1's values: items, sequences of them, their types, and the
// operations that the language defines on them. It knows no expression.
//
// A value never changes, and goroutines may share it. An operation that fails ends the
// evaluation by [Raise], as package budget describes.
package types

// The namespaces that every expression knows.
const (
	XMLNamespace      = "http://www.w3.org/XML/1998/namespace"
	SchemaNamespace   = "http://www.w3.org/2001/XMLSchema"
	FunctionNamespace = "http://www.w3.org/2005/xpath-functions"
	MapNamespace      = FunctionNamespace + "/map"
	ArrayNamespace    = FunctionNamespace + "/array"
	MathNamespace     = FunctionNamespace + "/math"
	ErrorNamespace    = "http://www.w3.org/2005/xqt-errors"
)

// A Type is the type of an item, or another type that has a name.
type Type uint8

// The types. Those that derive from one primitive type stand together, after it.
const (
	NoType Type = iota // of the zero Item

	UntypedAtomicType
	StringType
	NormalizedStringType
	TokenType
	LanguageType
	NMTokenType
	NameType
	NCNameType
	IDType
	IDRefType
	EntityType
	AnyURIType

	DoubleType
	FloatType
	DecimalType
	IntegerType
	NonPositiveIntegerType
	NegativeIntegerType
	LongType
	IntType
	ShortType
	ByteType
	NonNegativeIntegerType
	UnsignedLongType
	UnsignedIntType
	UnsignedShortType
	UnsignedByteType
	PositiveIntegerType

	DurationType
	YearMonthDurationType
	DayTimeDurationType

	DateTimeType
	DateTimeStampType
	DateType
	TimeType
	GYearMonthType
	GYearType
	GMonthDayType
	GDayType
	GMonthType

	BooleanType
	HexBinaryType
	Base64BinaryType
	QNameType

	NodeType
	FunctionType
	MapType
	ArrayType

	// No item has one of the rest as its own type.

	AnyItemType
	AnyAtomicType
	NumericType
	NotationType
	ErrorType
	NMTokensType
	IDRefsType
	EntitiesType
	AnySimpleType
	UntypedType
	AnyType

	typeCount
)

var hierarchy = [typeCount]struct {
	name string
	base Type
}{
	NoType:                 {"empty-sequence()", NoType},
	UntypedAtomicType:      {"xs:untypedAtomic", AnyAtomicType},
	StringType:             {"xs:string", AnyAtomicType},
	NormalizedStringType:   {"xs:normalizedString", StringType},
	TokenType:              {"xs:token", NormalizedStringType},
	LanguageType:           {"xs:language", TokenType},
	NMTokenType:            {"xs:NMTOKEN", TokenType},
	NameType:               {"xs:Name", TokenType},
	NCNameType:             {"xs:NCName", NameType},
	IDType:                 {"xs:ID", NCNameType},
	IDRefType:              {"xs:IDREF", NCNameType},
	EntityType:             {"xs:ENTITY", NCNameType},
	AnyURIType:             {"xs:anyURI", AnyAtomicType},
	DoubleType:             {"xs:double", NumericType},
	FloatType:              {"xs:float", NumericType},
	DecimalType:            {"xs:decimal", NumericType},
	IntegerType:            {"xs:integer", DecimalType},
	NonPositiveIntegerType: {"xs:nonPositiveInteger", IntegerType},
	NegativeIntegerType:    {"xs:negativeInteger", NonPositiveIntegerType},
	LongType:               {"xs:long", IntegerType},
	IntType:                {"xs:int", LongType},
	ShortType:              {"xs:short", IntType},
	ByteType:               {"xs:byte", ShortType},
	NonNegativeIntegerType: {"xs:nonNegativeInteger", IntegerType},
	UnsignedLongType:       {"xs:unsignedLong", NonNegativeIntegerType},
	UnsignedIntType:        {"xs:unsignedInt", UnsignedLongType},
	UnsignedShortType:      {"xs:unsignedShort", UnsignedIntType},
	UnsignedByteType:       {"xs:unsignedByte", UnsignedShortType},
	PositiveIntegerType:    {"xs:positiveInteger", NonNegativeIntegerType},
	DurationType:           {"xs:duration", AnyAtomicType},
	YearMonthDurationType:  {"xs:yearMonthDuration", DurationType},
	DayTimeDurationType:    {"xs:dayTimeDuration", DurationType},
	DateTimeType:           {"xs:dateTime", AnyAtomicType},
	DateTimeStampType:      {"xs:dateTimeStamp", DateTimeType},
	DateType:               {"xs:date", AnyAtomicType},
	TimeType:               {"xs:time", AnyAtomicType},
	GYearMonthType:         {"xs:gYearMonth", AnyAtomicType},
	GYearType:              {"xs:gYear", AnyAtomicType},
	GMonthDayType:          {"xs:gMonthDay", AnyAtomicType},
	GDayType:               {"xs:gDay", AnyAtomicType},
	GMonthType:             {"xs:gMonth", AnyAtomicType},
	BooleanType:            {"xs:boolean", AnyAtomicType},
	HexBinaryType:          {"xs:hexBinary", AnyAtomicType},
	Base64BinaryType:       {"xs:base64Binary", AnyAtomicType},
	QNameType:              {"xs:QName", AnyAtomicType},
	NodeType:               {"node()", AnyItemType},
	FunctionType:           {"function(*)", AnyItemType},
	MapType:                {"map(*)", FunctionType},
	ArrayType:              {"array(*)", FunctionType},
	AnyItemType:            {"item()", NoType},
	AnyAtomicType:          {"xs:anyAtomicType", AnyItemType},
	NumericType:            {"xs:numeric", AnyAtomicType},
	NotationType:           {"xs:NOTATION", AnyAtomicType},
	ErrorType:              {"xs:error", AnyAtomicType},
	NMTokensType:           {"xs:NMTOKENS", NoType},
	IDRefsType:             {"xs:IDREFS", NoType},
	EntitiesType:           {"xs:ENTITIES", NoType},
	AnySimpleType:          {"xs:anySimpleType", NoType},
	UntypedType:            {"xs:untyped", NoType},
	AnyType:                {"xs:anyType", NoType},
}

// supertypes has for each type a bit for itself, and for each one that it derives from.
var supertypes = func() (sets [typeCount]uint64) {
	for t := range typeCount {
		for above := t; above != NoType; above = hierarchy[above].base {
			sets[t] |= 1 << above
		}
	}
	return sets
}()

// SchemaType returns the type with a local name in XML Schema's namespace.
func SchemaType(local string) (Type, bool) {
	for t := range typeCount {
		if name := hierarchy[t].name; name[:3] == "xs:" && name[3:] == local {
			return t, true
		}
	}
	return NoType, false
}

// Constructible yields the types that have a constructor function, and are the targets of casts.
func Constructible(yield func(Type) bool) {
	for t := range typeCount {
		if t.IsConstructible() && !yield(t) {
			return
		}
	}
}

// IsConstructible reports whether [Constructible] yields t.
func (t Type) IsConstructible() bool {
	return t.IsAtomic() || t == NumericType || ErrorType <= t && t <= EntitiesType
}

// String returns the type as XPath writes it.
func (t Type) String() string { return hierarchy[t].name }

// Is reports whether t is another type, or derives from it.
func (t Type) Is(other Type) bool { return supertypes[t]&(1<<(other&63)) != 0 }

// Join returns the nearest type that both t and another derive from. NoType adds nothing.
func (t Type) Join(other Type) Type {
	for above := t; above != NoType; above = hierarchy[above].base {
		if other == NoType || other.Is(above) {
			return above
		}
	}
	return other
}

// Primitive returns the primitive type that an item's type derives from. For a type
// that is not atomic, that is t.
func (t Type) Primitive() Type {
	switch {
	case StringType <= t && t <= EntityType:
		return StringType
	case t.IsDecimal():
		return DecimalType
	case t.IsDuration():
		return DurationType
	case t == DateTimeStampType:
		return DateTimeType
	}
	return t
}

// IsAtomic reports whether t is the type of an atomic item.
func (t Type) IsAtomic() bool { return UntypedAtomicType <= t && t <= QNameType }

// IsText reports whether t is untyped, a string or a URI, which all compare as strings.
func (t Type) IsText() bool { return UntypedAtomicType <= t && t <= AnyURIType }

// IsNumeric reports whether t is the type of a number.
func (t Type) IsNumeric() bool { return DoubleType <= t && t <= PositiveIntegerType }

// IsFloating reports whether t is xs:double or xs:float.
func (t Type) IsFloating() bool { return t == DoubleType || t == FloatType }

// IsDecimal reports whether t is the type of an exact number, such as an integer.
func (t Type) IsDecimal() bool { return DecimalType <= t && t <= PositiveIntegerType }

// IsInteger reports whether t is xs:integer, or derives from it.
func (t Type) IsInteger() bool { return IntegerType <= t && t <= PositiveIntegerType }

// IsDuration reports whether t is one of the three durations.
func (t Type) IsDuration() bool { return DurationType <= t && t <= DayTimeDurationType }

// IsMoment reports whether t is a date, a time, or a part of a date.
func (t Type) IsMoment() bool { return DateTimeType <= t && t <= GMonthType }

// IsFunction reports whether items of type t can be called.
func (t Type) IsFunction() bool { return FunctionType <= t && t <= ArrayType }

// member returns the type of the items of a list type, or NoType.
func (t Type) member() Type {
	switch t {
	case NMTokensType:
		return NMTokenType
	case IDRefsType:
		return IDRefType
	case EntitiesType:
		return EntityType
	}
	return NoType
}

// CastResult returns the type of what a cast to t gives one item.
func (t Type) CastResult() SequenceType {
	if member := t.member(); member != NoType {
		return Many(member)
	}
	return One(t)
}
