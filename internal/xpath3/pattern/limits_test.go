package pattern

import (
	"context"
	"errors"
	"math/rand/v2"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/xtwig/xtwig/internal/budget"
)

func caught(run func()) (err error) {
	defer budget.Catch(&err)
	run()
	return nil
}

func TestWorkIsLinear(t *testing.T) {
	text := strings.Repeat("a", 100_000)
	for _, pattern := range []string{`(a*)*b`, `(a|aa)+b`, `[a-z]+@`, `(.*)(.*)(.*)b`, `(a*?|a)*?b`, `((a?){5})+b`, `a{1,10}b`, `a*a*$a`} {
		p, m := mustCompile(t, pattern, ""), newMeter(t.Context(), 1<<27)
		m.Ration(200 * len(text))
		err := caught(func() {
			if p.Matches(m, text) || p.Find(m, text, 0, nil) {
				t.Errorf("%s matched", pattern)
			}
		})
		if err != nil || m.Used() != 0 {
			t.Errorf("%s: %v, with %d bytes still charged", pattern, err, m.Used())
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	long := strings.Repeat("a", 1<<20)
	for pattern, text := range map[string]string{
		`(a|a)*\1b`: long[:60], `((^){1000000}){1000000}`: "", `b`: long, `[bc]`: long, `a+b`: long, `a{1000}b`: long,
	} {
		p := mustCompile(t, pattern, "")
		for _, run := range []func(*budget.Meter){
			func(m *budget.Meter) { p.Matches(m, text) },
			func(m *budget.Meter) { p.Find(m, text, 0, nil) },
		} {
			if err := caught(func() { run(newMeter(ctx, 1<<26)) }); !errors.Is(err, context.Canceled) {
				t.Errorf("%s: got %v", pattern, err)
			}
		}
	}
}

func TestMemoryLimit(t *testing.T) {
	text := strings.Repeat("ab", 1<<17)
	r, _ := mustCompile(t, `a`, "").Replacement(text[:100])
	for name, run := range map[string]func(*budget.Meter){
		"stack":       func(m *budget.Meter) { mustCompile(t, `(a|b)*c`, "").Find(m, text, 0, nil) },
		"replacement": func(m *budget.Meter) { r.Apply(m, nil, text) },
	} {
		if err := caught(func() { run(newMeter(t.Context(), 1<<20)) }); !errors.Is(err, budget.ErrMemory) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// The pattern has a million states, so the DFA grows, and then fills, under its readers.
func TestSharedDFA(t *testing.T) {
	const pattern = `a[ab]{20}$`
	p, re := mustCompile(t, pattern, ""), regexp.MustCompile(pattern)
	var group sync.WaitGroup
	for seed := range uint64(4) {
		group.Go(func() {
			m, random, text := newMeter(t.Context(), 1<<20), rand.New(rand.NewPCG(seed, 0)), make([]byte, 100)
			for range 200 {
				for i := range text {
					text[i] = "ab"[random.IntN(2)]
				}
				if want := re.Match(text); p.Matches(m, string(text)) != want {
					t.Errorf("%s: want %v", text, want)
				}
			}
		})
	}
	group.Wait()
	if bytes := p.dfa.Load().bytes; bytes < maxDFABytes || bytes > maxDFABytes+1000 {
		t.Errorf("the DFA has %d bytes", bytes)
	}
}

func TestLongTexts(t *testing.T) {
	m, places := newMeter(t.Context(), 1<<26), make([]int, 2)
	for _, pattern := range []string{`néé!`, `[mn]é+!`, `(n|m)[^!]*!`, `[a-z]?é\p{L}+`} {
		p, re := mustCompile(t, pattern, ""), regexp.MustCompile(pattern)
		for gap := window - 8; gap < window+8; gap++ { // so that a match straddles two windows
			text := strings.Repeat("x", gap) + "néé!"
			want := re.FindStringIndex(text)
			if !p.Matches(m, text) || !p.Find(m, text, 0, places) || places[0] != want[0] || places[1] != want[1] {
				t.Errorf("%s after %d bytes: got %v, want %v", pattern, gap, places, want)
			}
		}
	}
}
