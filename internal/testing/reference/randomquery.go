package reference

import (
	"math/rand/v2"
	"strings"
)

// RandomQuery gives a valid expression over the names and values of
// [RandomDocument], with [Namespaces] and [Variables]. Its answer may depend on
// attributes being in source order and after the namespace nodes, but never on
// the order among an element's namespace nodes.
func RandomQuery(r *rand.Rand) string {
	// One prefix for the whole query keeps two namespace nodes of an element out of a SET.
	prefix := "namespace::" + pick(r, "xml", "xml", "p", "q")
	return strings.ReplaceAll(queryMaker{r, rules}.expand("QUERY", 3+r.IntN(3)), "namespace::prefix", prefix)
}

// A rule lists the forms of a part of a query. In a form, a word in capitals
// stands for another rule. Repeating a form makes it likelier.
type rule struct {
	flat   []string // these lead to no further nesting
	nested []string
}

func forms(list string) []string {
	return strings.FieldsFunc(strings.NewReplacer("\t", "", "; ", "\n").Replace(list), func(r rune) bool { return r == '\n' })
}

// SET is any node-set that is safe to take positions in: it holds at most one
// namespace node of each element. ALL is one that may hold more.
var rules = map[string]rule{
	"QUERY": {nested: forms(`TOP; TOP; TOP; TOP; TOP; TOP; TOP; TOP; TWIG; TWIG; TWIG; TWIG; SET; SET
		TOP | TOP; (TOP)[POSITION]; (TOP)[TEST]/STEP; TOP/namespace::*; TOP | TOP/@* | TOP/namespace::node()
		count(TOP); sum(TOP); string(TOP); TOP COMPARE TOP; NUMBER; STRING; BOOLEAN`)},
	"TOP": {nested: forms(`//NAME[TEST]; //*[TEST]; //node()[TEST]; //NAME[TEST][TEST]; //NAME/STEP; //NAME/STEP; //*/STEP/STEP
		//NAME[TEST]/STEP; //*/STEP//STEP; //STEP; /*/STEP; /descendant::KIND[TEST]; .//STEP; //ATTRIBUTE[TEST]
		//ATTRIBUTE/OUTWARD::KIND; //ATTRIBUTE/OUTWARD::KIND[TEST]; //text()/OUTWARD::KIND[TEST]
		//*/namespace::*/OUTWARD::NAME[TEST]; //namespace::prefix/OUTWARD::KIND; //NAME/AXIS::KIND[POSITION]`)},

	"TWIG": {nested: forms(`//NAME[BRANCH]; //NAME[BRANCH]/DOWN; //NAME[BRANCH]//DOWN; //NAME/DOWN; //NAME//DOWN; /*/DOWN; /*//NAME/DOWN`)},
	"DOWN": {forms(`NAME; NAME; NAME; ATTRIBUTE; text()`), forms(`NAME/DOWN; NAME//DOWN; NAME[BRANCH]`)},
	"BRANCH": {forms(`NAME; .//NAME; ATTRIBUTE; NAME=LITERAL; ATTRIBUTE=LITERAL; .=LITERAL; NAME COMPARE DIGIT`),
		forms(`DOWN; .//DOWN; DOWN=LITERAL; not(BRANCH); BRANCH and BRANCH; BRANCH or BRANCH`)},

	"SET": {forms(`NAME; NAME; *; .; ..; ATTRIBUTE; ATTRIBUTE; text(); node(); .//NAME; ../NAME; AXIS::KIND; AXIS::KIND; //NAME; //ATTRIBUTE`),
		forms(`STEP; STEP; STEP; STEP; STEP; STEP; STEP/STEP; STEP/STEP; STEP//STEP; .//STEP; //STEP; /*/STEP; (/)
		(SET | SET); (SET | SET)/STEP; (SET)[TEST]; (SET)[POSITION]; (SET)[POSITION]/STEP; namespace::prefix
		id(STRING); id(ALL); id('i1 i3 i2')/STEP; distinct(SET); lca(ALL); closure(SET, STEP)`)},
	"ALL": {forms(`SET`), forms(`SET; SET; SET; SET; SET; SET; SET; namespace::*; ../namespace::*[. != 'urn:p']`)},
	"STEP": {forms(`NAME; NAME; *; node(); ..; .; ATTRIBUTE; AXIS::KIND; AXIS::KIND; AXIS::KIND; AXIS::KIND`),
		forms(`NAME[TEST]; *[TEST]; ATTRIBUTE[TEST]; AXIS::KIND[TEST]; AXIS::KIND[TEST]; AXIS::KIND[POSITION]; AXIS::KIND[POSITION]
		AXIS::KIND[TEST][POSITION]; AXIS::KIND[POSITION][TEST]`)},

	"TEST": {forms(`SET; SET; POSITION; BOOLEAN`), forms(`ALL; SET; POSITION; BOOLEAN; BOOLEAN; BOOLEAN; BOOLEAN; BOOLEAN; BRANCH; NUMBER; STRING`)},
	"POSITION": {forms(`1; 1; 1; 2; 2; 3; last(); last(); last() - 1; $two; position() COMPARE DIGIT; position() COMPARE last()
		DIGIT COMPARE position(); position() mod 2 = 1; last() > 1`),
		forms(`1; last(); position() = NUMBER; count(SET); position() > 1 and BOOLEAN; position() = last() or BOOLEAN; round(last() div 2)`)},
	"BOOLEAN": {forms(`SET COMPARE LITERAL; SET = LITERAL; SET COMPARE DIGIT; DIGIT COMPARE SET; SET COMPARE SET; not(SET); $yes`),
		forms(`ALL COMPARE ALL; SET = SET; SET COMPARE SCALAR; SCALAR COMPARE SET; SCALAR COMPARE SCALAR; count(ALL) COMPARE DIGIT
		NUMBER COMPARE NUMBER; not(TEST); (TEST and TEST); (TEST or TEST); (BOOLEAN or BOOLEAN); boolean(SCALAR); lang(LANGUAGE)
		contains(TEXT, TEXT); contains(SET, LITERAL); starts-with(TEXT, TEXT); ends-with(TEXT, TEXT); exists(ALL); empty(ALL)
		local-name() = 'a'; name() != 'b'; namespace-uri() = 'urn:p'`)},
	"SCALAR": {forms(`NUMBER; STRING; true(); false(); $no`), forms(`NUMBER; NUMBER; STRING; STRING; (BOOLEAN)`)},
	"NUMBER": {forms(`DIGIT; DIGIT; 1.5; $one; $two; position(); last(); number(); string-length(); count(SET)`),
		forms(`count(ALL); count(ALL); sum(SET); number(TEXT); string-length(TEXT); (NUMBER ARITHMETIC NUMBER); (SET ARITHMETIC SCALAR)
		-NUMBER; floor(NUMBER); ceiling(NUMBER); round(NUMBER); abs(NUMBER); min(SET); max(SET); avg(SET)`)},
	"TEXT": {forms(`STRING; SET; .`), forms(`STRING; SET`)},
	"STRING": {forms(`LITERAL; LITERAL; LITERAL; ''; $digit; $word; string(); name(); local-name(); normalize-space()`),
		forms(`string(SET); string(SCALAR); name(SET); local-name(SET); namespace-uri(SET); concat(TEXT, TEXT); concat(TEXT, '-', SCALAR)
		substring(TEXT, NUMBER); substring(TEXT, NUMBER, NUMBER); substring-before(TEXT, LITERAL); substring-after(TEXT, TEXT)
		normalize-space(TEXT); translate(TEXT, '12x ', '21'); translate(TEXT, TEXT, TEXT); string-join(SET, LITERAL)`)},

	"AXIS":    {flat: forms(`child; descendant; descendant; descendant-or-self; self; OUTWARD; OUTWARD; OUTWARD; OUTWARD; OUTWARD; OUTWARD; SIDE; SIDE; SIDE; SIDE`)},
	"OUTWARD": {flat: forms(`parent; ancestor; ancestor; ancestor-or-self; following; preceding`)},
	"SIDE":    {flat: forms(`following-sibling; preceding-sibling`)},
	"KIND":    {flat: forms(`NAME; NAME; NAME; NAME; NAME; *; *; node(); node(); node(); text(); RARE`)},
	"RARE":    {flat: forms(`comment(); processing-instruction(); processing-instruction('a'); p:*; p:a; q:b; d; absent`)},
	"NAME":    {flat: forms(`a; a; a; a; a; b; b; b; b; c; c; *; *:a`)},

	"ATTRIBUTE":  {flat: forms(`@x; @x; @x; @x; @x; @y; @y; @a; @*; @*; @*; attribute::node(); @*:x; @p:x; @xml:id; @xml:*`)},
	"LITERAL":    {flat: forms(`'1'; '1'; '1'; '1'; '2'; '2'; 'x'; 'x'; 'y'; ''; ' '; '1.0'; '𝄞'; $digit`)},
	"DIGIT":      {flat: forms(`0; 1; 1; 2; 2; 3`)},
	"LANGUAGE":   {flat: forms(`'en'; 'en-gb'; 'de'; 'e'`)},
	"COMPARE":    {flat: forms(`=; =; =; !=; !=; <; <=; >; >=`)},
	"ARITHMETIC": {flat: forms(`+; -; *; div; mod`)},
}

type queryMaker struct {
	r     *rand.Rand
	rules map[string]rule
}

// expand gives a random form of a rule, nested at most depth deep.
func (m queryMaker) expand(name string, depth int) string {
	choices := m.rules[name].flat
	if nested := m.rules[name].nested; choices == nil || nested != nil && depth > 0 && chance(m.r, 60) {
		choices, depth = nested, depth-1
	}
	var text strings.Builder
	for form := pick(m.r, choices...); form != ""; {
		rest := strings.TrimLeft(form, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
		if word := form[:len(form)-len(rest)]; word != "" {
			text.WriteString(m.expand(word, depth))
			form = rest
		} else {
			text.WriteByte(form[0])
			form = form[1:]
		}
	}
	return text.String()
}
