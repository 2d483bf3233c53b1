// Command chart draws the chart of docs/performance.md. It reads the output of the
// peer comparison on standard input, and writes SVG.
package main

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"html"
	"io"
	"log"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
)

// floor is the time, in seconds, below which the comparison tells no engines apart.
const floor = 10e-6

type times struct{ ours, fastestPeer float64 }

func main() {
	queries, err := read(os.Stdin)
	if err != nil {
		log.Fatal(err)
	}
	draw(queries)
}

// read leaves out a peer's answer if it is neither xtwig's nor a timeout.
func read(r io.Reader) (map[string]times, error) {
	table := csv.NewReader(r)
	table.Comma, table.FieldsPerRecord = '\t', 4
	rows, err := table.ReadAll()
	queries, answers := map[string]times{}, map[string]string{}
	for _, row := range rows { // xtwig's come first
		engine, id, answer := row[0], row[1], row[2]
		switch seconds, notTime := strconv.ParseFloat(row[3], 64); {
		case notTime != nil || id == "load":
		case engine == "xtwig":
			queries[id], answers[id] = times{max(seconds, floor), math.Inf(1)}, answer
		case answer == answers[id] || answer == "timeout":
			queries[id] = times{queries[id].ours, min(queries[id].fastestPeer, max(seconds, floor))}
		}
	}
	maps.DeleteFunc(queries, func(_ string, t times) bool { return math.IsInf(t.fastestPeer, 1) })
	return queries, err
}

func draw(queries map[string]times) {
	const left, top, column, decade, ourColour, peerColour = 56, 40, 15, 44, "#0b6bcb", "#c2570c"
	ticks := []string{"10 µs", "100 µs", "1 ms", "10 ms", "100 ms", "1 s", "10 s"}
	right, bottom := left+column*len(queries), top+decade*(len(ticks)-1)
	y := func(seconds float64) float64 { return float64(bottom) - decade*math.Log10(seconds/floor) }

	fmt.Printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="11">
<rect width="100%%" height="100%%" fill="white"/>
<text x="%d" y="20" font-size="13">Time for each query: <tspan fill="%s">● xtwig</tspan> and <tspan fill="%s">● the fastest peer</tspan></text>
`, right+12, bottom+40, left, ourColour, peerColour)
	for i, tick := range ticks {
		fmt.Printf(`<path d="M%d %dH%d" stroke="#ddd"/><text x="%d" y="%[2]d" dy="4" text-anchor="end">%[5]s</text>`+"\n",
			left, bottom-i*decade, right, left-6, tick)
	}
	lead := func(id string) float64 { return queries[id].fastestPeer / queries[id].ours }
	ids := slices.SortedFunc(maps.Keys(queries), func(a, b string) int { return cmp.Or(cmp.Compare(lead(a), lead(b)), cmp.Compare(a, b)) })
	for i, id := range ids {
		x, ours, peer := left+i*column+column/2, y(queries[id].ours), y(queries[id].fastestPeer)
		fmt.Printf(`<path d="M%d %.1fV%.1f" stroke="#aaa"/><circle cx="%[1]d" cy="%.1[3]f" r="4.5" fill="%[4]s"/>`, x, ours, peer, peerColour)
		fmt.Printf(`<circle cx="%d" cy="%.1f" r="3.5" fill="%s"/>`, x, ours, ourColour)
		fmt.Printf(`<text transform="translate(%d %d) rotate(90)">%s</text>`+"\n", x-4, bottom+10, html.EscapeString(id))
	}
	fmt.Println("</svg>")
}
