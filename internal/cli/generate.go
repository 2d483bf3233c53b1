package cli

import (
	"cmp"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/lab/xmark"
)

func (a *app) generateCommand() *cobra.Command {
	var factor float64
	var seed uint64
	var path string
	cmd := &cobra.Command{
		Use:   "generate",
		Short: "Write an XMark-shaped document",
		Long: `Generate writes an auction document in the shape of the XMark benchmark's, in
constant memory. The same factor and seed always give the same bytes.`,
		Example: `  xtwig generate --factor 1 -o auction.xml
  xtwig generate --factor 20 | xtwig --record item -c /item`,
		Args:              operands(0),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(*cobra.Command, []string) error {
			write := func(w io.Writer) error { return xmark.Generate(w, factor, seed) }
			switch {
			case !(factor > 0 && factor <= xmark.MaxFactor):
				return usagef("--factor must be more than 0, and at most %d", xmark.MaxFactor)
			case path == input.Stdin:
				return writeFailed(write(a.stdout))
			case exists(path) && !input.IsRegular(path):
				return writeDevice(path, write)
			}
			return input.Write(path, write)
		},
	}
	cmd.Flags().Float64Var(&factor, "factor", 0.01, "the size; 1 is about 116 MB")
	cmd.Flags().Uint64Var(&seed, "seed", 1, "the seed of the random choices")
	cmd.Flags().StringVarP(&path, "output", "o", input.Stdin, "write to `FILE`, compressed if it ends in .gz, .xz or .zst")
	complete(cmd, "factor")
	complete(cmd, "seed")
	return cmd
}

// writeDevice writes to a pipe or a device, which cannot be replaced as a file is.
func writeDevice(path string, write func(io.Writer) error) error {
	device, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return input.Named(path, err)
	}
	return writeFailed(cmp.Or(write(device), device.Close()))
}
