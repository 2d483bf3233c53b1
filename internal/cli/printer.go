package cli

import (
	"context"
	"strconv"

	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/cli/report"
)

// A printer counts one file's results, and writes them to its job.
type printer struct {
	*search
	out       *report.Printer
	job       *job
	documents int  // more than one under --record
	sawFalse  bool // which is printed, but is no result
}

func (s *search) newPrinter(j *job) *printer {
	return &printer{search: s, job: j, out: s.NewPrinter(j, j.name())}
}

// value counts and prints the results of one evaluation.
func (p *printer) value(ctx context.Context, query *lang.Query, v lang.Value) error {
	room := p.most - p.job.found
	if room == 0 {
		return nil
	}
	if v.IsFalse() {
		p.sawFalse = true
	} else {
		p.job.found += min(v.Len(), room)
	}
	if p.isSilent() && (len(p.Fields) == 0 || v.IsNodes() || v.IsXPath3()) {
		return nil
	}
	if len(p.queries) > 1 {
		p.out.Expression = query.Text
	}
	return p.out.Print(ctx, v, room)
}

// summary prints what -l, -L and -c have to say of a whole file.
func (p *printer) summary() {
	if p.listOthers {
		p.job.found = 1 - min(p.job.found, 1) // the file is the result
	}
	switch {
	case p.quiet:
	case p.list || p.listOthers:
		if p.job.found > 0 {
			p.out.Write(p.Style.Path(p.out.File), p.End())
		}
	case p.count:
		p.out.Prefix(p.out.File)
		p.out.Write(strconv.Itoa(p.job.found), p.End())
	}
}
