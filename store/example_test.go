package store_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/store"
	"github.com/xtwig/xtwig/xpath3"
)

func Example() {
	folder, _ := os.MkdirTemp("", "")
	defer os.RemoveAll(folder)
	ctx := context.Background()

	s, err := store.Create(filepath.Join(folder, "orders.xtw"))
	if err != nil {
		panic(err)
	}
	defer s.Close()
	for _, id := range []string{"o1", "o2"} {
		if err := s.Put(ctx, id+".xml", strings.NewReader(`<order id="`+id+`"><total>10</total></order>`)); err != nil {
			panic(err)
		}
	}

	_, err = s.Edit(ctx, "o2.xml", func(doc *xtwig.Document, e *xtwig.Editor) error {
		total, _, err := doc.Root().First("/order/total")
		if err != nil {
			return err
		}
		return e.SetText(total, "32")
	})
	if err != nil {
		panic(err)
	}

	fmt.Println(xpath3.MustCompile("sum(collection()/order/total)").Eval(ctx, nil, xpath3.WithCollection("", s)))
	// Output: 42 <nil>
}
