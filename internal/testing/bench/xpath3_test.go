package bench

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xtwig/xtwig/internal/testing/testenv"
	"github.com/xtwig/xtwig/xpath3"
)

// BenchmarkWorkload31 runs each query of the XPath 3.1 workload on XMark 1, for profiling.
func BenchmarkWorkload31(b *testing.B) {
	root := load(b, xmarkSource(b, largeFactor())).Root()
	for _, line := range strings.Split(strings.TrimSpace(string(testenv.ReadShared(b, "peers/xpath31.tsv"))), "\n")[1:] {
		fields := strings.Split(line, "\t")
		b.Run(fields[0], func(b *testing.B) {
			q := xpath3.MustCompile(fields[1])
			b.ReportAllocs()
			for b.Loop() {
				items, err := q.Eval(b.Context(), root)
				if check(b, err); !*quick && strconv.Itoa(items.Len()) != fields[2] && items.String() != fields[2] {
					b.Fatalf("%d items, want %s", items.Len(), fields[2])
				}
			}
		})
	}
}

// An invoice is about 10 KB, and shaped like one of UBL.
type invoice struct {
	currency string
	cents    []int // the price of one of each line's items
	counts   []int
}

func newInvoice(r *rand.Rand) (v invoice) {
	v.currency = []string{"EUR", "SEK", "DKK"}[r.IntN(3)]
	for range 22 + r.IntN(6) {
		v.cents, v.counts = append(v.cents, 1+r.IntN(50_000)), append(v.counts, 1+r.IntN(20))
	}
	return v
}

func amount(cents int) string { return fmt.Sprintf("%d.%02d", cents/100, cents%100) }

func (v invoice) xml() []byte {
	lines, total := "", 0
	for i, cents := range v.cents {
		total += cents * v.counts[i]
		lines += fmt.Sprintf(`  <cac:Line>
    <cbc:ID>%d</cbc:ID>
    <cbc:Quantity unitCode="C62">%d</cbc:Quantity>
    <cbc:Amount currencyID="%s">%s</cbc:Amount>
    <cac:Item>
      <cbc:Name>Article %[1]d</cbc:Name>
      <cac:Tax><cbc:ID>S</cbc:ID><cbc:Percent>25</cbc:Percent></cac:Tax>
    </cac:Item>
    <cac:Price><cbc:Amount currencyID="%[3]s">%[5]s</cbc:Amount></cac:Price>
  </cac:Line>
`, i+1, v.counts[i], v.currency, amount(cents*v.counts[i]), amount(cents))
	}
	return fmt.Appendf(nil, `<Invoice xmlns="urn:invoice" xmlns:cac="urn:cac" xmlns:cbc="urn:cbc">
  <cbc:ID>2024-%d</cbc:ID><cbc:IssueDate>2024-03-01</cbc:IssueDate><cbc:DueDate>2024-03-31</cbc:DueDate>
  <cbc:Currency>%s</cbc:Currency>
  <cac:Seller><cbc:Name> Twig  Ltd </cbc:Name><cbc:VAT>SE123456789001</cbc:VAT></cac:Seller>
  <cac:Total><cbc:Amount currencyID="%[2]s">%s</cbc:Amount></cac:Total>
%s</Invoice>`, total, v.currency, amount(total), lines)
}

// ruleKinds are like the European e-invoice's business rules. A number for § makes a different rule of each, which
// holds just if the function says so.
var ruleKinds = []struct {
	text  string
	holds func(v invoice, n int) bool
}{
	{`normalize-space(cac:Seller/cbc:Name) != '' and not(cbc:Note§)`, always},
	{`exists(cac:Line[§])`, func(v invoice, n int) bool { return n <= len(v.cents) }},
	{`cbc:Currency = ('EUR', 'SEK', 'X§')`, func(v invoice, _ int) bool { return v.currency != "DKK" }},
	{`matches(cac:Seller/cbc:VAT, '^[A-Z]{2}\d{2,§}$')`, func(_ invoice, n int) bool { return n >= 12 }},
	{`xs:date(cbc:DueDate) - xs:date(cbc:IssueDate) le xs:dayTimeDuration('P§D')`, func(_ invoice, n int) bool { return n >= 30 }},
	{`string-length(substring-after(cac:Total/cbc:Amount, '.')) <= § + 1`, always},
	{`not(//cac:Allowance§) or cac:Total/cbc:Discount`, always},
	{`abs(xs:decimal(cac:Total/cbc:Amount) - round(sum(cac:Line/xs:decimal(cbc:Amount)) * 100) div 100) lt 0.0§`, always},
	{`every $l in cac:Line satisfies abs(xs:decimal($l/cbc:Quantity) * xs:decimal($l/cac:Price/cbc:Amount) - xs:decimal($l/cbc:Amount)) lt 0.0§`, always},
	{`count(//cac:Tax[cbc:ID = 'S'][xs:decimal(cbc:Percent) = §]) = count(cac:Line)`, func(_ invoice, n int) bool { return n == 25 }},
}

func always(invoice, int) bool { return true }

// BenchmarkRules loads each of a thousand invoices, and runs a thousand different rules on it, as a
// validator does. "rule-ns" is one rule on one document, its share of the load included.
func BenchmarkRules(b *testing.B) {
	r, count := rand.New(rand.NewPCG(1, 2)), sized(1000, 50)
	rules, invoices, sources, want := make([]*xpath3.Query, count), make([]invoice, count), make([][]byte, count), 0
	for i := range invoices {
		invoices[i] = newInvoice(r)
		sources[i] = invoices[i].xml()
	}
	compiling := timed(func() {
		for i := range rules {
			kind, n := ruleKinds[i%len(ruleKinds)], 2+i/len(ruleKinds)
			rules[i] = xpath3.MustCompile(strings.ReplaceAll(kind.text, "§", strconv.Itoa(n)),
				xpath3.WithNamespace("cac", "urn:cac"), xpath3.WithNamespace("cbc", "urn:cbc"))
		}
	})
	for i := range count * count {
		if ruleKinds[i%count%len(ruleKinds)].holds(invoices[i/count], 2+i%count/len(ruleKinds)) {
			want++
		}
	}
	b.ReportAllocs()
	for b.Loop() {
		held := 0
		for _, source := range sources {
			root := slices.Collect(load(b, source).Root().Children())[0]
			for _, rule := range rules {
				value, err := rule.Eval(b.Context(), root)
				check(b, err)
				if holds, _ := value.Bool(); holds {
					held++
				}
			}
		}
		agree(b, held, want)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*count*count), "rule-ns")
	b.ReportMetric(float64(compiling.Microseconds())/float64(count), "compile-µs")
	b.ReportMetric(float64(len(sources[0])), "document-bytes")
}
