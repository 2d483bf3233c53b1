package types

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestCastFromString(t *testing.T) {
	for _, test := range []struct {
		text string
		to   Type
		want string // the value, or the code of the error
	}{
		{" +01.500 ", DecimalType, "1.5"},
		{"-.0", DecimalType, "0"},
		{"1e0", DecimalType, "FORG0001"},
		{"1.", IntegerType, "FORG0001"},
		{"-0", NonNegativeIntegerType, "0"},
		{"18446744073709551616", UnsignedLongType, "FORG0001"},
		{"-9223372036854775809", NegativeIntegerType, "-9223372036854775809"},
		{"1_0", DoubleType, "FORG0001"},
		{"0x1p4", DoubleType, "FORG0001"},
		{"inf", DoubleType, "FORG0001"},
		{"-1e999", DoubleType, "-INF"},
		{"1e39", FloatType, "INF"},
		{"999999999-12-31T23:59:59.999999999", DateTimeType, "999999999-12-31T23:59:59.999999999"},
		{"999999999-12-31T24:00:00", DateTimeType, "FODT0001"},
		{"-999999999-01-01", DateType, "-999999999-01-01"},
		{"-1000000000-12-31", DateType, "FODT0001"},
		{"0000-02-29", DateType, "0000-02-29"},
		{"1900-02-29", DateType, "FORG0001"},
		{"--02-29-00:00", GMonthDayType, "--02-29Z"},
		{"24:00:00.0", TimeType, "00:00:00"},
		{"24:00:00.1", TimeType, "FORG0001"},
		{"12:00:00+14:01", TimeType, "FORG0001"},
		{"-PT0.0000000001S", DurationType, "PT0S"},
		{"P1M1Y", DurationType, "FORG0001"},
		{"PT9223372036854775808S", DurationType, "FODT0002"},
		{"Q\tQ =\n=", Base64BinaryType, "QQ=="},
		{"QR==", Base64BinaryType, "FORG0001"},
		{"a\t\nb ", NormalizedStringType, "a  b "},
	} {
		var got string
		if err := Try(func() { got = Cast(plainContext(), String(test.text), test.to).String() }); err != nil {
			got = err.Code.Local
		}
		if got != test.want {
			t.Errorf("%s(%q) is %s, want %s", test.to, test.text, got, test.want)
		}
	}
}

func TestYearLimit(t *testing.T) {
	if first, last := midnight(-MaxYear, 1, 1), midnight(MaxYear+1, 1, 1)-1; first != firstSecond || last != lastSecond {
		t.Errorf("the years span the seconds from %d to %d", first, last)
	}
}

func checkParsesBack(t *testing.T, c *Context, item Item) {
	if back, ok := TryCast(c, String(item.String()), item.Type()); !ok || !SameKey(item, back) || back.String() != item.String() {
		t.Fatalf("%s parses back as %s", item.Describe(), back)
	}
}

func FuzzPrintedValues(f *testing.F) {
	r := rand.New(rand.NewPCG(5, 6))
	for range 1000 {
		f.Add(anyInt64(r), r.Uint32()*r.Uint32N(2), int16(r.Uint32()))
	}
	f.Fuzz(func(t *testing.T, n int64, nanos uint32, zone int16) {
		c := plainContext()
		m := Moment{min(max(n, firstSecond), lastSecond), int32(nanos % nanosPerSecond), zone % (MaxZone + 1)}
		for to := DateTimeType; to <= GMonthType; to++ {
			checkParsesBack(t, c, m.Item(to))
		}
		d := dayTimeDuration(n, nanos).Duration()
		d.Months = d.Seconds / 7
		for to := DurationType; to <= DayTimeDurationType; to++ {
			checkParsesBack(t, c, d.Item(to))
		}
		checkParsesBack(t, c, Double(math.Float64frombits(uint64(n))))
		checkParsesBack(t, c, Double(float64(n)/1e9))
		checkParsesBack(t, c, Float(math.Float32frombits(nanos)))
	})
}

func FuzzCast(f *testing.F) {
	for _, text := range []string{"", "-1.50", "1e-7", "2024-02-29T24:00:00-05:30", "--12", "---31Z", "-P1Y13MT61.5S", "cafe", "a:b", "1"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		c := plainContext()
		for to := UntypedAtomicType; to <= QNameType; to++ {
			if item, ok := TryCast(c, String(text), to); ok {
				checkParsesBack(t, c, item)
			}
		}
	})
}
