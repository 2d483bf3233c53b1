package pattern

// maxExpansion is how many instructions the counts of a pattern may add by being
// written out. Beyond it they are kept in registers, and the program is not regular.
const maxExpansion = 1 << 15

type opcode uint8

// Unless it says otherwise, an instruction goes on to the next.
const (
	opSet       opcode = iota // read a character of set
	opStar                    // read as many characters of set as can be, and give them back one by one
	opSave                    // keep the place in register
	opFork                    // go on, and failing that go to target
	opForkBack                // go to target, and failing that go on
	opJump                    // go to target
	opAssert                  // require anchor
	opEnter                   // start a round of a loop whose body can be empty
	opLeave                   // end it, and go to target if it was empty and min rounds are counted
	opReset                   // set register to 0
	opCount                   // go to target at max rounds, or count one; below min, skip an instruction
	opReference               // read what the group at register captured
	opMatch
)

type instruction struct {
	op       opcode
	anchor   anchor
	min, max int32
	target   int32
	register int32
	slot     int32 // the first of its slots in the memo, if it makes a choice
	set      *set
}

func (in *instruction) isLiteral() bool {
	return in.op == opSet && len(in.set.ranges) == 1 && in.set.ranges[0].first == in.set.ranges[0].last
}

// A program is a compiled pattern.
type program struct {
	code          []instruction
	registerCount int // two for each group, then one for each count
	slots         int
	// regular says that no register steers the program, so that what becomes of it
	// depends only on the instruction and the place. The DFA and the memo rest on that.
	regular bool
}

type compiler struct {
	program
	expand     bool // write counts out
	emptyLoops int  // the enclosing loops whose bodies can be empty
}

func compile(root *node, groups, patternLength int) program {
	c := compiler{program: program{registerCount: 2 * groups, regular: true}}
	if c.expand = root.size <= maxExpansion+3*patternLength; c.expand {
		c.code = make([]instruction, 0, root.size+1)
	}
	c.node(root)
	c.emit(instruction{op: opMatch})
	return c.program
}

func (c *compiler) here() int32 { return int32(len(c.code)) }

func (c *compiler) emit(in instruction) int32 {
	if in.op == opFork || in.op == opForkBack || in.op == opStar {
		in.slot = int32(c.slots)
		c.slots += 1 + c.emptyLoops
	}
	c.code = append(c.code, in)
	return c.here() - 1
}

// land makes the next instruction the target of earlier ones.
func (c *compiler) land(jumps ...int32) {
	for _, pc := range jumps {
		c.code[pc].target = c.here()
	}
}

func (c *compiler) node(n *node) {
	switch n.kind {
	case character:
		c.emit(instruction{op: opSet, set: n.set})
	case assertion:
		c.emit(instruction{op: opAssert, anchor: n.anchor})
	case backReference:
		c.regular = false
		c.emit(instruction{op: opReference, register: int32(2 * n.group)})
	case capture:
		c.emit(instruction{op: opSave, register: int32(2 * n.group)})
		c.node(n.parts[0])
		c.emit(instruction{op: opSave, register: int32(2*n.group + 1)})
	case sequence:
		for _, part := range n.parts {
			c.node(part)
		}
	case choice:
		c.choice(n.parts)
	case repeat:
		c.repeat(n)
	}
}

func (c *compiler) choice(branches []*node) {
	var ends []int32
	for ; len(branches) > 1; branches = branches[1:] {
		fork := c.emit(instruction{op: opFork})
		c.node(branches[0])
		ends = append(ends, c.emit(instruction{op: opJump}))
		c.land(fork)
	}
	c.node(branches[0])
	c.land(ends...)
}

func (c *compiler) repeat(n *node) {
	body := n.parts[0]
	skip, again := opFork, opForkBack
	if n.reluctant {
		skip, again = again, skip
	}
	var exits []int32
	switch {
	case !c.expand && (n.min > 1 || n.max > 1 && n.max != unbounded):
		exits = c.counted(n, skip)
	case n.max != unbounded:
		c.copies(body, n.min)
		for range n.max - n.min {
			exits = append(exits, c.emit(instruction{op: skip}))
			c.node(body)
		}
	case body.kind == character && !n.reluctant:
		c.copies(body, n.min)
		c.emit(instruction{op: opStar, set: body.set})
	default:
		if c.copies(body, n.min-1); n.min == 0 {
			exits = append(exits, c.emit(instruction{op: skip}))
		}
		start := c.here()
		exits = append(exits, c.round(body, instruction{op: opLeave})...)
		c.emit(instruction{op: again, target: start})
	}
	c.land(exits...)
}

func (c *compiler) copies(body *node, n int) {
	for range n {
		c.node(body)
	}
}

// round compiles the body of a loop, and returns the exit that keeps it from going round for ever on nothing.
func (c *compiler) round(body *node, leave instruction) (exits []int32) {
	if body.minLength > 0 {
		c.node(body)
		return nil
	}
	c.emit(instruction{op: opEnter})
	c.emptyLoops++
	c.node(body)
	c.emptyLoops--
	return []int32{c.emit(leave)}
}

func (c *compiler) counted(n *node, skip opcode) (exits []int32) {
	counter := instruction{register: int32(c.registerCount), min: int32(n.min), max: int32(n.max)}
	if !n.reluctant && n.parts[0].optional {
		counter.min = 0 // the missing rounds could all be empty, so there is no need to make them
	}
	with := func(op opcode) instruction {
		counter.op = op
		return counter
	}
	c.registerCount++
	c.regular = false
	c.emit(with(opReset))
	start := c.emit(with(opCount))
	exits = append(exits, start, c.emit(instruction{op: skip}))
	exits = append(exits, c.round(n.parts[0], with(opLeave))...)
	c.emit(instruction{op: opJump, target: start})
	return exits
}

// successors appends the instructions that can follow the one at pc without a character being read.
func successors(to []int32, code []instruction, pc int32) []int32 {
	switch in := &code[pc]; in.op {
	case opSet, opMatch:
		return to
	case opJump:
		return append(to, in.target)
	case opFork, opForkBack, opCount, opLeave:
		return append(to, in.target, pc+1)
	}
	return append(to, pc+1)
}

// afterReading returns the instruction that follows when the one at pc has read a character.
func afterReading(code []instruction, pc int32) int32 {
	if code[pc].op == opStar {
		return pc
	}
	return pc + 1
}
