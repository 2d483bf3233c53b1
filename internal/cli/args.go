package cli

import (
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// arrange puts the command first, then the flags, then "--" and the operands.
// Left to itself, cobra would take -1 or -count(//a) for flags.
func arrange(root *cobra.Command, args []string) ([]string, error) {
	arranged, err := arrangeAs(root, args, "")
	if err == nil && arranged[0] == "index" && !asksForIndex(arranged[1:]) {
		return arrangeAs(root, args, "index")
	}
	return arranged, err
}

// asksForIndex reports whether some arranged arguments have a flag that makes index a command, and not an element's name.
func asksForIndex(args []string) bool {
	if end := slices.Index(args, "--"); end >= 0 {
		args = args[:end]
	}
	return slices.ContainsFunc(args, func(arg string) bool {
		name, _, _ := strings.Cut(arg, "=")
		return strings.HasPrefix(arg, "-o") || name == "--help" || slices.Contains(indexModes, strings.TrimPrefix(name, "--")) && name[0] == '-'
	})
}

// arrangeAs is arrange, and takes the name of one command for an operand.
func arrangeAs(root *cobra.Command, args []string, notCommand string) ([]string, error) {
	cobrasOwn := []string{"help", "completion", cobra.ShellCompRequestCmd, cobra.ShellCompNoDescRequestCmd}
	if len(args) > 0 && slices.Contains(cobrasOwn, args[0]) {
		return args, nil
	}
	cmd, command := root, []string{}
	var flags, operands []string
	for i := 0; i < len(args); i++ {
		switch arg := args[i]; {
		case arg == "--":
			return slices.Concat(command, flags, []string{"--"}, operands, args[i+1:]), nil
		case isFlag(arg):
			if name, _, _ := strings.Cut(arg[1:], "="); isLongName(cmd, name) { // -html, as xmllint allows
				arg = "-" + arg
			} else if negatedName.MatchString(arg) {
				return nil, usagef("unknown flag %s; if it is not meant as a flag, put -- before it", arg)
			}
			flags = append(flags, arg)
			if needsValue(cmd, arg) {
				if i++; i == len(args) {
					return append(command, flags...), nil // for cobra to refuse
				}
				flags = append(flags, args[i])
			}
		case cmd == root && operands == nil && arg != notCommand && subcommand(root, arg) != nil:
			cmd, command = subcommand(root, arg), []string{arg}
		default:
			operands = append(operands, arg)
		}
	}
	if operands == nil && slices.Contains(flags, "-h") { // with an expression, it is grep's -h
		flags = append(flags, "--help")
	}
	return slices.Concat(command, flags, []string{"--"}, operands), nil
}

// negatedName matches what may be -e or -f with its value attached, or an expression such as -end or -net.
var negatedName = regexp.MustCompile(`^-[cHhLlnq]*[ef]\pL`)

func subcommand(root *cobra.Command, name string) *cobra.Command {
	for _, cmd := range root.Commands() {
		if cmd.Name() == name {
			return cmd
		}
	}
	return nil
}

// isFlag tells a flag from a negated expression: a flag starts with a letter, and
// its name has no space or bracket.
func isFlag(arg string) bool {
	name, _, _ := strings.Cut(strings.TrimPrefix(strings.TrimPrefix(arg, "-"), "-"), "=")
	if !strings.HasPrefix(arg, "-") || name == "" || strings.ContainsAny(name, " \t\n([") {
		return false
	}
	first := name[0]
	return 'a' <= first && first <= 'z' || 'A' <= first && first <= 'Z'
}

// isLongName reports whether name is that of a flag of cmd or its subcommands.
func isLongName(cmd *cobra.Command, name string) bool {
	return name == "help" || slices.ContainsFunc(append(slices.Clone(cmd.Commands()), cmd), func(cmd *cobra.Command) bool {
		return cmd.Flags().Lookup(name) != nil
	})
}

// needsValue reports whether the next argument is the value of the flag arg. Flags
// may come before the command's name, so those of cmd's subcommands count too.
func needsValue(cmd *cobra.Command, arg string) bool {
	for _, cmd := range append([]*cobra.Command{cmd}, cmd.Commands()...) {
		if name, long := strings.CutPrefix(arg, "--"); long {
			if flag := cmd.Flags().Lookup(name); flag != nil {
				return flag.NoOptDefVal == ""
			}
			continue
		}
		// In a run such as -nm, the first flag that needs a value takes the rest.
		for i := 1; i < len(arg); i++ {
			flag := cmd.Flags().ShorthandLookup(arg[i : i+1])
			if flag == nil {
				break
			}
			if last := i == len(arg)-1; last || flag.NoOptDefVal == "" {
				return last && flag.NoOptDefVal == ""
			}
		}
	}
	return false
}

// operands checks a command's operands. It wants the named ones, and up to most
// in all; a negative most sets no limit.
func operands(most int, wanted ...string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		switch {
		case len(args) < len(wanted):
			return usagef("missing %s", strings.Join(wanted[len(args):], " and "))
		case most >= 0 && len(args) > most:
			return usagef("unexpected argument %q", args[most])
		}
		return nil
	}
}
