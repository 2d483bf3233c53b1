package fn

import "github.com/xtwig/xtwig/internal/xpath3/types"

const (
	secondsPerMinute = 60
	secondsPerHour   = 60 * secondsPerMinute
	secondsPerDay    = 24 * secondsPerHour
)

func yearsFromDuration(_ *context, args []sequence) sequence {
	return partOfDuration(args[0], func(d types.Duration) item { return types.Integer(d.Months / 12) })
}

func monthsFromDuration(_ *context, args []sequence) sequence {
	return partOfDuration(args[0], func(d types.Duration) item { return types.Integer(d.Months % 12) })
}

func daysFromDuration(_ *context, args []sequence) sequence {
	return partOfDuration(args[0], func(d types.Duration) item { return types.Integer(d.Seconds / secondsPerDay) })
}

func hoursFromDuration(_ *context, args []sequence) sequence {
	return partOfDuration(args[0], func(d types.Duration) item { return types.Integer(d.Seconds % secondsPerDay / secondsPerHour) })
}

func minutesFromDuration(_ *context, args []sequence) sequence {
	return partOfDuration(args[0], func(d types.Duration) item { return types.Integer(d.Seconds % secondsPerHour / secondsPerMinute) })
}

func secondsFromDuration(_ *context, args []sequence) sequence {
	return partOfDuration(args[0], func(d types.Duration) item { return types.Seconds(d.Seconds%secondsPerMinute, d.Nanos) })
}

func partOfDuration(arg sequence, part func(types.Duration) item) sequence {
	if arg.IsEmpty() {
		return arg
	}
	return part(arg.Item().Duration()).Sequence()
}
