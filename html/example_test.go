package html_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/xtwig/xtwig/html"
)

func ExampleLoad() {
	doc, err := html.Load(strings.NewReader(`<ul><li><a href=/kettle>Kettle</a><li><a href=/toaster>Toaster</a>`))
	if err != nil {
		log.Fatal(err)
	}
	links, err := doc.Root().Eval("//li/a/@href")
	if err != nil {
		log.Fatal(err)
	}
	for link := range links.Nodes() {
		fmt.Println(link.Text())
	}
	// Output:
	// /kettle
	// /toaster
}
