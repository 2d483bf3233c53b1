package cli

import (
	"context"
	"slices"

	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/disk"
	"github.com/xtwig/xtwig/internal/disk/skip"
)

// store searches a store, whose turn it is, as the files that it was made from.
func (s *search) store(ctx context.Context, source *input.Source, o *outcome) error {
	deferCollection(source.Path())
	inner := *s
	store, refs, err := inner.choose(ctx, source)
	if err != nil {
		s.report(err)
		o.failed = true
		return nil
	}
	if err := inner.header(o); err != nil {
		return err
	}
	if len(refs) > mostAheadFiles && !s.many && s.recordNames == nil { // or the whole search does
		defer collectRarely()()
	}
	if err = inner.each(ctx, store.Files(refs, s.choice().Within(source.Path())), o); err == nil && !o.found && s.collected == nil {
		s.warnOfStaleFiles(store)
	}
	return err
}

// warnOfStaleFiles is for a search that has found nothing, as it might not have in the files.
func (s *search) warnOfStaleFiles(store *input.Store) {
	const mostChecked = 1000 // which takes about as long as a process does to start
	if store.Added() > mostChecked {
		return
	}
	refs, _ := store.Select(nil) // whatever fails has been reported
	for _, ref := range refs {
		if e, err := ref.Entry(); err == nil {
			store.WarnIfStale(e, s.warn)
		}
	}
}

// choose readies the search for a store, and returns the documents that it must look at.
func (s *search) choose(ctx context.Context, source *input.Source) (store *input.Store, refs []disk.Ref, err error) {
	if store, err = source.Store(); err != nil {
		return nil, nil, err
	}
	isMany, showsNames, err := store.Shape()
	if err != nil {
		return nil, nil, err
	}
	s.many, s.WithName = s.many || isMany, s.WithName || showsNames && !s.withoutName && !s.slurp
	var need *skip.Need
	isListed := false
	if isMany && s.recordNames == nil {
		need, isListed = s.need(ctx)
	}
	if need != nil {
		s.prefixes.seeStore(store, s.Load)
	}
	if isListed {
		refs, err = store.Mark(need)
	} else if refs, err = store.Select(need); err == nil && len(refs) == 0 && s.hint {
		refs, err = store.Ends() // for one to say why
	}
	if err != nil {
		return nil, nil, input.Named(source.Path(), err)
	}
	return store, refs, nil
}

// need returns what a document must have to be worth opening. It also reports whether something is printed for the others.
func (s *search) need(ctx context.Context) (need *skip.Need, isListed bool) {
	variables := skip.Variables(s.Strings())
	var needs []*skip.Need
	if s.slurp {
		for _, q := range s.withFields() {
			tree, _ := q.Syntax()
			if q.Passes().Count > 0 {
				needs = append(needs, variables.OfCollection(tree))
			}
		}
		return skip.AnyOf(needs...), false
	}
	isListed = s.count || s.listOthers
	for _, q := range s.queries {
		tree, _ := q.Syntax()
		needs = append(needs, variables.OfValue(tree))
	}
	if need = skip.AnyOf(needs...); need == nil {
		return nil, false
	}
	hasValue := slices.ContainsFunc(s.queries, func(q *lang.Query) bool {
		v, err := q.Eval(ctx, input.StandIn().Root())
		return err != nil || v.Len() > 0 && (!v.IsFalse() || !s.isSilent())
	})
	if hasValue && len(s.Fields) > 0 {
		return nil, false
	}
	return need, isListed || hasValue
}

// seeStore is see for the documents that will be skipped.
func (m *missingPrefixes) seeStore(store *input.Store, o input.Options) {
	m.see(input.StandIn())
	for _, prefix := range m.missing() {
		refs, _ := store.Select(skip.OfPrefix(prefix)) // whatever fails here will do so again
		for i := 0; i < len(refs) && slices.Contains(m.missing(), prefix); i++ {
			if e, err := refs[i].Entry(); err == nil {
				if doc, err := store.Open(e, o); err == nil {
					m.see(doc)
				}
			}
		}
	}
}
