// Package standards lists the encodings other than Unicode's own, and their names.
package standards

import (
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

// A Standard is an encoding as iconv has it.
type Standard struct {
	Name  string            // iconv's, unless there is a StandIn
	Codec encoding.Encoding // the closest in x/text

	// StandIn is iconv's closest encoding to one that it lacks. It limits writing only.
	StandIn string

	// Doubtful has the characters whose bytes some parser refuses or reads otherwise.
	Doubtful string

	// labels are names, as Key gives them, that x/text lacks or takes for another standard.
	labels string
}

const (
	yenAndOverline = `\~`     // as iconv reads these bytes
	jisDash        = "\u2015" // U+2014 in the JDK
	waveDashFamily = "\u301C\u2016\u2212¢£¬"

	// iconv's Big5 is Windows's, and the JDK's is not.
	windowsBig5 = "\u2027\uFE51\u2574\u00AF\uFFE3\u02CD\uFF5E\u2295\u2299\uFF0F\uFF3C\u2215\uFE68\uFFE5\uFFE0\uFFE1" +
		"€碁銹裏墻恒粧嫺╔╦╗╠╬╣╚╩╝╒╤╕╞╪╡╘╧╛╓╥╖╟╫╢╙╨╜║═╭╮╰╯▓" +
		"\uF7EF\uF7F0\uF7F1\uF7F2\uF7F3\uF7F4\uF7F5\uF7F6\uF7F7\uF7F8\uF7F9\uF7FA\uF7FB\uF7FC\uF7FD" +
		"\uF7FE\uF7FF\uF800\uF801\uF802\uF803\uF804\uF805\uF806\uF807\uF808\uF809\uF80A\uF80B\uF80C" +
		"\uF80D\uF80E\uF80F\uF810\uF811\uF812\uF813\uF814\uF815\uF816\uF83C\uF83D\uF83E"

	// iconv joins these to the letter before them.
	hebrewPoints    = "\u05B4\u05B7\u05B8\u05B9\u05BC\u05BF\u05C1\u05C2"
	vietnameseTones = "\u0300\u0301\u0303\u0309\u0323"
)

var ascii, _ = ianaindex.IANA.Encoding("US-ASCII") // x/text does not export it

// All has every standard. Of those with one codec, the first is what x/text's names mean.
var All = []Standard{
	{Name: "US-ASCII", Codec: ascii, labels: "ascii usascii"},
	{Name: "ISO-8859-1", Codec: charmap.ISO8859_1},
	{Name: "ISO-8859-2", Codec: charmap.ISO8859_2},
	{Name: "ISO-8859-3", Codec: charmap.ISO8859_3},
	{Name: "ISO-8859-4", Codec: charmap.ISO8859_4},
	{Name: "ISO-8859-5", Codec: charmap.ISO8859_5},
	{Name: "ISO-8859-6", Codec: charmap.ISO8859_6, labels: "iso88596e iso88596i csiso88596e csiso88596i"},
	{Name: "ISO-8859-7", Codec: charmap.ISO8859_7},
	{Name: "ISO-8859-8", Codec: charmap.ISO8859_8, labels: "iso88598e iso88598i csiso88598e csiso88598i logical"},
	{Name: "ISO-8859-9", Codec: charmap.ISO8859_9},
	{Name: "ISO-8859-10", Codec: charmap.ISO8859_10},
	{Name: "ISO-8859-13", Codec: charmap.ISO8859_13},
	{Name: "ISO-8859-14", Codec: charmap.ISO8859_14},
	{Name: "ISO-8859-15", Codec: charmap.ISO8859_15, labels: "latin9"},
	{Name: "ISO-8859-16", Codec: charmap.ISO8859_16},

	{Name: "windows-1250", Codec: charmap.Windows1250},
	{Name: "windows-1251", Codec: charmap.Windows1251},
	{Name: "windows-1252", Codec: charmap.Windows1252},
	{Name: "windows-1253", Codec: charmap.Windows1253},
	{Name: "windows-1254", Codec: charmap.Windows1254},
	{Name: "windows-1255", Codec: charmap.Windows1255, Doubtful: hebrewPoints},
	{Name: "windows-1256", Codec: charmap.Windows1256},
	{Name: "windows-1257", Codec: charmap.Windows1257},
	{Name: "windows-1258", Codec: charmap.Windows1258, Doubtful: vietnameseTones},

	{Name: "windows-874", Codec: charmap.Windows874, labels: "cp874"},
	{Name: "TIS-620", Codec: charmap.Windows874, labels: "tis620"},
	{Name: "ISO-8859-11", Codec: charmap.Windows874, labels: "iso885911"},

	{Name: "KOI8-R", Codec: charmap.KOI8R, labels: "koi8r"},
	{Name: "KOI-8", Codec: charmap.KOI8R, labels: "koi8"},
	{Name: "KOI8-U", Codec: charmap.KOI8U, labels: "koi8u"},
	{Name: "KOI8-RU", Codec: charmap.KOI8U, labels: "koi8ru"},

	{Name: "IBM437", Codec: charmap.CodePage437},
	{Name: "IBM850", Codec: charmap.CodePage850},
	{Name: "IBM852", Codec: charmap.CodePage852},
	{Name: "IBM855", Codec: charmap.CodePage855},
	{Name: "IBM858", Codec: charmap.CodePage858},
	{Name: "IBM860", Codec: charmap.CodePage860},
	{Name: "IBM862", Codec: charmap.CodePage862},
	{Name: "IBM863", Codec: charmap.CodePage863},
	{Name: "IBM865", Codec: charmap.CodePage865},
	{Name: "IBM866", Codec: charmap.CodePage866},
	{Name: "IBM037", Codec: charmap.CodePage037},
	{Name: "IBM1047", Codec: charmap.CodePage1047},
	{Name: "IBM1140", Codec: charmap.CodePage1140},

	{Name: "macintosh", Codec: charmap.Macintosh},
	{Name: "x-mac-roman", Codec: charmap.Macintosh, StandIn: "macintosh", labels: "xmacroman macroman"},
	{Name: "x-mac-cyrillic", Codec: charmap.MacintoshCyrillic, StandIn: "mac-cyrillic", Doubtful: "Ґґ"},
	{Name: "mac-cyrillic", Codec: charmap.MacintoshCyrillic, Doubtful: "Ґґ", labels: "maccyrillic"},
	{Name: "x-user-defined", Codec: charmap.XUserDefined, StandIn: "US-ASCII"},

	{Name: "Shift_JIS", Codec: japanese.ShiftJIS, Doubtful: yenAndOverline + jisDash, labels: "shiftjis"},
	{Name: "Windows-31J", Codec: japanese.ShiftJIS, labels: "windows31j cswindows31j cp932 ms932 windows932"},
	{Name: "EUC-JP", Codec: japanese.EUCJP, Doubtful: jisDash, labels: "eucjp"},
	{Name: "ISO-2022-JP", Codec: japanese.ISO2022JP, Doubtful: jisDash, labels: "iso2022jp"},

	// These labels are the standards' to the JDK, and Windows's variants to libxml2.
	{Name: "SJIS", Codec: japanese.ShiftJIS, Doubtful: yenAndOverline + jisDash + waveDashFamily, labels: "xsjis"},
	{Name: "EUCJP", Codec: japanese.EUCJP, Doubtful: jisDash + waveDashFamily, labels: "xeucjp extendedunixcodepackedformatforjapanese"},

	{Name: "EUC-KR", Codec: korean.EUCKR, Doubtful: "㉾", labels: "euckr"},
	{Name: "cp949", Codec: korean.EUCKR, labels: "cp949 ms949 windows949 uhc"},

	{Name: "GBK", Codec: simplifiedchinese.GBK, Doubtful: "€⊕"},
	{Name: "GB2312", Codec: simplifiedchinese.GBK, labels: "gb2312 csgb2312 euccn gb231280 isoir58 csiso58gb231280 chinese"},
	{Name: "GB18030", Codec: simplifiedchinese.GB18030, Doubtful: "\U00020087\U00020089\U000200CC\U000215D7\U0002298F\U000241FE"},
	{Name: "HZ-GB-2312", Codec: simplifiedchinese.HZGB2312, StandIn: "GB2312"},

	{Name: "Big5", Codec: traditionalchinese.Big5, Doubtful: windowsBig5},
	{Name: "cp950", Codec: traditionalchinese.Big5, labels: "cp950 ms950 windows950"},
	{Name: "Big5-HKSCS", Codec: traditionalchinese.Big5, labels: "big5hkscs"},
}
