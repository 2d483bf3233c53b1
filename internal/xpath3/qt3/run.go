package qt3

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path"
	"runtime"
	"strings"
	"time"

	"github.com/xtwig/xtwig/conformance"
	"github.com/xtwig/xtwig/internal/abandon"
	"github.com/xtwig/xtwig/internal/cores"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xpath3/eval"
	"github.com/xtwig/xtwig/labels"
)

const defaultTimeout = 30 * time.Second

// Options say how to run the cases.
type Options struct {
	conformance.Options
	Tuning  *eval.Tuning  // nil for the default
	Timeout time.Duration // for each case; 0 for the default

	through func(*xdm.Document) *xdm.Document // if set, gives each document anew, as from a store
}

type runner struct {
	Options
	library *library
}

// A verdict is how a case ended. The zero verdict is a pass.
type verdict struct {
	refused bool   // the scheme cannot label one of its documents
	got     string // if it failed, what came in place of the answer
}

// Run runs every case under every scheme, on all cores. A group is the part of a set's name
// before its first hyphen. The only error is that of ctx.
func (s *Suite) Run(ctx context.Context, options Options) (*conformance.Report, error) {
	if len(options.Schemes) == 0 {
		options.Schemes = labels.All()[:1]
	}
	options.Timeout = cmp.Or(options.Timeout, defaultTimeout)
	r := runner{options, &library{folder: s.folder, through: options.through}}
	schemes := len(r.Schemes)
	verdicts := make([]verdict, len(s.cases)*schemes)
	cores.Each(len(verdicts), func(i int) {
		if ctx.Err() == nil {
			verdicts[i] = r.judgeInTime(ctx, &s.cases[i/schemes], r.Schemes[i%schemes])
		}
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return s.report(options, verdicts), nil
}

// report takes the verdicts by case, and then by scheme.
func (s *Suite) report(options Options, verdicts []verdict) *conformance.Report {
	report := &conformance.Report{JoinsOnly: options.JoinsOnly}
	schemes := len(options.Schemes)
	rowOf := map[conformance.Group]int{}
	for i, v := range verdicts {
		c, scheme := &s.cases[i/schemes], options.Schemes[i%schemes].Info().Name
		heading := conformance.Group{Suite: s.name, Name: c.group(), Scheme: scheme}
		if _, seen := rowOf[heading]; !seen {
			rowOf[heading], report.Groups = len(report.Groups), append(report.Groups, heading)
		}
		switch group := &report.Groups[rowOf[heading]]; {
		case v.refused:
			group.Refused++
		case v.got == "":
			group.Passed++
		default:
			group.Failed++
			report.Failures = append(report.Failures, conformance.Failure{
				Suite: s.name, ID: c.ID, Scheme: scheme,
				Expr: shorten(c.Expr), Want: shorten(c.Expect.String()), Got: v.got, Note: c.Note,
			})
		}
	}
	return report
}

// judgeInTime leaves behind even a case that ignores its context.
func (r *runner) judgeInTime(ctx context.Context, c *testCase, scheme *labels.Scheme) verdict {
	ctx, cancel := context.WithTimeout(ctx, r.Timeout)
	defer cancel()
	v, err := abandon.Do(ctx, func() (verdict, error) { return r.judge(ctx, c, scheme), ctx.Err() })
	if err != nil {
		return verdict{got: fmt.Sprintf("no answer within %v", r.Timeout)}
	}
	return v
}

func (r *runner) judge(ctx context.Context, c *testCase, scheme *labels.Scheme) (v verdict) {
	defer func() {
		if cause := recover(); cause != nil {
			v = verdict{got: fmt.Sprintf("panic: %v, at %s", cause, panicSite())}
		}
	}()
	t, err := r.try(ctx, c, scheme)
	if err != nil {
		return verdict{isRefusal(err), "the case cannot be set up: " + err.Error()}
	}
	switch holds, err := t.satisfies(c.Expect); {
	case holds:
		return verdict{}
	case err != nil:
		return verdict{got: shorten(t.outcome()) + ", and the assertion fails: " + err.Error()}
	}
	return verdict{isRefusal(t.raised), shorten(t.outcome())}
}

func isRefusal(err error) bool {
	_, ok := errors.AsType[*labels.LimitError](err)
	return ok
}

// panicSite names the innermost calls of the panic that is being recovered from.
func panicSite() string {
	const shown = 3
	callers := make([]uintptr, 256)
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers)])
	var sites []string
	for more := true; more; {
		var frame runtime.Frame
		switch frame, more = frames.Next(); {
		case frame.Function == "runtime.gopanic":
			sites = nil // what came before only passed the panic on
		case len(sites) < shown && !strings.HasPrefix(frame.Function, "runtime."):
			sites = append(sites, fmt.Sprintf("%s:%d", path.Base(frame.File), frame.Line))
		}
	}
	return strings.Join(sites, " in ")
}
