package fn

import (
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func isTrue(*context, []sequence) sequence { return ofBool(true) }

func isFalse(*context, []sequence) sequence { return ofBool(false) }

func boolean(_ *context, args []sequence) sequence { return ofBool(types.Truth(args[0])) }

func not(_ *context, args []sequence) sequence { return ofBool(!types.Truth(args[0])) }
