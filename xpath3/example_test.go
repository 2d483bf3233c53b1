package xpath3_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math/big"
	"strings"
	"testing/fstest"
	"time"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/xpath3"
)

const invoice = `<invoice date="2024-03-01">
  <line code="a"><price>0.10</price></line>
  <line code="b"><price>0.20</price></line>
  <line code="c"><price>7.00</price></line>
</invoice>`

func Example() {
	doc, err := xtwig.LoadString(invoice)
	if err != nil {
		log.Fatal(err)
	}
	q := xpath3.MustCompile(`sum(//line[@code = $codes] ! xs:decimal(price))`)
	total, err := q.Eval(context.Background(), doc.Root(), xpath3.Var("codes", []string{"a", "b"}))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(total)
	// Output: 0.3
}

func ExampleItem_Value() {
	doc, _ := xtwig.LoadString(invoice)
	q := xpath3.MustCompile(`/invoice ! map { 'due': xs:date(@date) + $terms, 'total': sum(line/xs:decimal(price)) }`)
	items, _ := q.Eval(context.Background(), doc, xpath3.Var("terms", 30*24*time.Hour))
	item, _ := items.First()
	fields := item.Value().(map[string]any)
	fmt.Println(item)
	fmt.Println(fields["due"].(time.Time).Weekday(), fields["total"].(*big.Rat).FloatString(2))
	// Output:
	// {"due":"2024-03-31","total":7.3}
	// Sunday 7.30
}

func ExampleWithFunction() {
	initials := func(_ context.Context, args []xpath3.Sequence) (any, error) {
		var letters []string
		for _, word := range strings.Fields(args[0].String()) {
			letters = append(letters, word[:1])
		}
		return letters, nil
	}
	q := xpath3.MustCompile(`initials('Jane Austen') => string-join('.')`, xpath3.WithFunction("initials", 1, initials))
	items, _ := q.Eval(context.Background(), nil)
	fmt.Println(items)
	// Output: J.A
}

func ExampleWithFS() {
	doc, _ := xtwig.LoadString(invoice)
	files := fstest.MapFS{"names.json": {Data: []byte(`{"a": "apple", "b": "bean", "c": "cake"}`)}}
	q := xpath3.MustCompile(`//line[price > 0.15] ! json-doc('names.json')(@code)`)
	names, _ := q.Eval(context.Background(), doc, xpath3.WithFS(files))
	fmt.Println(names)
	_, err := q.Eval(context.Background(), doc)
	fault, _ := errors.AsType[*xpath3.Error](err)
	fmt.Println(fault.Code)
	// Output:
	// bean cake
	// FOUT1170
}
