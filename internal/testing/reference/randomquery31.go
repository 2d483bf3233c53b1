package reference

import (
	"maps"
	"math/rand/v2"
)

// RandomQuery31 gives an expression of XPath 3.1 over the names and values of [RandomDocument],
// with [Namespaces]. It is full of loops, joins and guards, and may well be an error.
func RandomQuery31(r *rand.Rand) string {
	all := maps.Clone(rules)
	maps.Copy(all, rules31)
	return queryMaker{r, all}.expand("QUERY", 4+r.IntN(3))
}

// $n and $m are always nodes, and $k one atomic value.
var rules31 = map[string]rule{
	"QUERY": {nested: forms(`let $n := /*, $m := (//b, /*)[1], $k := '1' return /* ! (BODY)`)},
	"BODY": {nested: forms(`for $n in MANY return ANY; for $n in MANY return count(JOIN); for $n in MANY return JOIN; MANY ! ANY; MANY[TEST]
		for $n in MANY, $m in NODES return ANY; for $k in VALUES return ANY; for $k in (1, 2, 10, 2.5) return count(JOIN); MANY/STEP; MANY[TEST]/ATOMS`)},
	"MANY": {flat: forms(`//*; //*; //a; //b; //NAME; //NAME; //ATTRIBUTE; //text(); //node(); (//a, //b); reverse(//*)`)},
	"JOIN": {forms(`MANY[KEY = PROBE]`), forms(`MANY[KEY = PROBE]; MANY[KEY COMPARE PROBE]; MANY[TEST][PROBE = KEY]; MANY[KEY = PROBE and TEST]
		MANY[*[KEY = PROBE]]; MANY[string(.) eq string($k)]; MANY[. castable as xs:double][xs:double(.) COMPARE number($k)]
		MANY[KEY = PROBE][POSITION]; $n/..//*[KEY = PROBE]; (for $m in MANY return if ($m/@x = PROBE) then $m else ())`)},
	"KEY":   {flat: forms(`.; @x; @x; @*; NAME; text(); name(); count(*); number(); string-length(); */@x; string(.); (@x, 'x')`)},
	"PROBE": {flat: forms(`$n; $n/@x; $n/@x; $n/*; $n/@*; $m/@y; $k; $k; name($n); count($n/*); number($n); string($n); ($k, $n/@y)`)},

	"ANY": {forms(`NODES; ATOMS; NUMBER; STRING`), forms(`NODES; NODES; ATOMS; ATOMS; NUMBER; STRING; (BOOLEAN); (ANY, ANY); (if (TEST) then ANY else ANY)
		(let $m := ONE return ANY); (let $v := ANY return if (TEST) then $v else count($v)); map { 'v': ANY, 'w': STRING }?v; [ANY, NODES]?*
		(for $m in NODES return ANY); (NODES ! ANY); reverse(ANY); (ANY)[POSITION]; subsequence(ANY, 2, 2); head(ANY); tail(ANY)
		for-each(NODES, function($m) { $m ! ANY }); (function($v) { $v, $n ! ANY })(ANY)
		fold-left(NODES, (), function($v, $m) { ($m ! ANY, $v)[position() le 3] })`)},
	"ONE": {flat: forms(`$n; (., $n)[. instance of node()][1]; ($n/.., $n)[1]; ($m/*, $n)[last()]; root($m)`)},
	"NODES": {forms(`NAME; *; .; ..; ATTRIBUTE; node(); $n; $n/STEP; $m/STEP; AXIS::KIND; .//NAME; //NAME`), forms(`STEP; STEP; NODES/STEP; NODES//STEP; JOIN; JOIN
		(NODES | NODES); (NODES except NODES); (NODES intersect NODES); (NODES)[TEST]; (NODES)[POSITION]; (NODES, NODES); NODES/(STEP, STEP)
		NODES/(if (TEST) then . else ..); filter(NODES, function($m) { $m ! boolean(BOOLEAN) }); sort(NODES, (), function($m) { $m ! STRING })`)},
	"VALUES": {flat: forms(`distinct-values(//@x); //text()/string(); data(//@*); ('1', 'x', 'a', '2')`)},
	"ATOMS": {forms(`data(); string(); name(); count(*); data(@*)`), forms(`(NODES ! string()); data(NODES); sort(distinct-values(NODES) ! string())
		(1 to count(NODES)); tokenize(STRING); (NODES ! NUMBER); (NODES[. castable as xs:decimal] ! xs:decimal(.))`)},

	"TEST": {forms(`NODES; POSITION; BOOLEAN`), forms(`NODES; POSITION; BOOLEAN; BOOLEAN; BOOLEAN; BOOLEAN; BRANCH; NUMBER; STRING`)},
	"POSITION": {forms(`1; 1; 2; 3; last(); last() - 1; position() COMPARE DIGIT; position() = (1, 3); position() = 2 to 3; position() mod 2 = 1; last() div 2`),
		forms(`position() COMPARE NUMBER; count($n/*); position() > 1 and BOOLEAN; position() lt last(); NUMBER`)},
	"BOOLEAN": {forms(`NODES = LITERAL; NODES COMPARE LITERAL; KEY = PROBE; not(NODES); . is $n; . << $m; string() = ('1', 'x'); NUMBER COMPARE DIGIT`),
		forms(`NODES COMPARE NODES; NODES = //ATTRIBUTE; NODES COMPARE MANY; NUMBER COMPARE NUMBER; NUMBER = (1 to 3); STRING lt STRING; not(BOOLEAN)
		(BOOLEAN and BOOLEAN); (BOOLEAN or BOOLEAN); (. castable as xs:double and . COMPARE DIGIT); (some $m in NODES satisfies BOOLEAN); exists(ANY)
		(every $m in NODES satisfies $m ! (BOOLEAN)); (some $m in MANY satisfies $m/@x = PROBE); contains(STRING, STRING); matches(STRING, '^\d'); @x > 1`)},
	"NUMBER": {forms(`DIGIT; 1.5; position(); last(); number(); string-length(); count(NODES)`), forms(`count(ANY); (NUMBER + NUMBER); (NUMBER * NUMBER)
		(NUMBER - NUMBER); (NUMBER mod 2); (NUMBER div 2); sum(NODES ! NUMBER); max((0, NODES ! NUMBER)); number(STRING); (-NUMBER); (@x + 1, 0)[1]`)},
	"STRING": {forms(`'1'; 'x'; ''; string($k); string(); name(); string($n); name($m)`), forms(`string((NODES)[1]); (STRING || STRING); string-join(ATOMS, ',')
		upper-case(STRING); substring(STRING, 2); normalize-space(STRING); string(@x)`)},
	"LITERAL": {flat: forms(`'1'; '1'; '2'; 'x'; ''; string($k)`)},
	"BRANCH":  {forms(`NAME; .//NAME; ATTRIBUTE; NAME=LITERAL; ATTRIBUTE=LITERAL; .=LITERAL`), forms(`DOWN; DOWN=LITERAL; not(BRANCH); BRANCH and BRANCH`)},
}
