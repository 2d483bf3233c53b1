package cli

import (
	"sort"
	"strings"

	"github.com/aymanbagabas/go-udiff"
)

// unifiedDiff returns the changes to a file as patch -p0 reads them, or "" if there are none.
func unifiedDiff(name, before, after string) (string, error) {
	// The library gives up on finding the least changes after a hundred. So it is given each stretch
	// between lines that stand just once in both texts, as in a patience diff.
	var edits []udiff.Edit
	var from anchor
	for _, to := range append(anchors(before, after), anchor{len(before), len(after)}) {
		if old, changed := before[from.before:to.before], after[from.after:to.after]; old != changed {
			for _, edit := range udiff.Lines(old, changed) {
				edits = append(edits, udiff.Edit{Start: from.before + edit.Start, End: from.before + edit.End, New: edit.New})
			}
		}
		from = to
	}
	return udiff.ToUnified(name, name, before, edits, udiff.DefaultContextLines)
}

// An anchor is where one line starts in both texts.
type anchor struct{ before, after int }

// anchors returns the longest run of unique lines that have the same order in both texts.
func anchors(before, after string) []anchor {
	const absent, repeated = -1, -2
	places := map[string]anchor{}
	at := 0
	for line := range strings.Lines(before) {
		if _, ok := places[line]; ok {
			places[line] = anchor{repeated, absent}
		} else {
			places[line] = anchor{at, absent}
		}
		at += len(line)
	}
	at = 0
	for line := range strings.Lines(after) {
		if place, ok := places[line]; ok && place.after == absent {
			places[line] = anchor{place.before, at}
		} else if ok {
			places[line] = anchor{repeated, at}
		}
		at += len(line)
	}
	type link struct {
		anchor
		previous *link
	}
	var ends []*link // of the best run of each length
	for line := range strings.Lines(after) {
		if place, ok := places[line]; ok && place.before != repeated {
			n, next := sort.Search(len(ends), func(i int) bool { return ends[i].before > place.before }), &link{anchor: place}
			if n > 0 {
				next.previous = ends[n-1]
			}
			if n == len(ends) {
				ends = append(ends, nil)
			}
			ends[n] = next
		}
	}
	run := make([]anchor, len(ends))
	for i := len(run) - 1; i >= 0; i-- {
		if run[i] = ends[i].anchor; i > 0 {
			ends[i-1] = ends[i].previous
		}
	}
	return run
}
