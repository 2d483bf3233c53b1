// Package xmark generates auction documents in the shape of the XMark benchmark
// (Schmidt et al., VLDB 2002). They are valid against its DTD and have about
// its element counts and size, but the words and the code are our own, so the
// answers to queries differ from the published ones.
package xmark

import (
	"fmt"
	"io"
	"math"
)

// MaxFactor, about 11 TB, is far past any use, and keeps products of counts within 64 bits.
const MaxFactor = 100_000

// regions holds each region's items at factor 1.
var regions = []struct {
	name  string
	items int
}{{"africa", 550}, {"asia", 2000}, {"australia", 2200}, {"europe", 6000}, {"namerica", 10000}, {"samerica", 1000}}

// A generator knows how many there are of everything that an IDREF can name,
// so it can refer forwards without remembering anything.
type generator struct {
	*writer
	items, categories, people, openAuctions uint64
}

// Generate writes a document of about factor times 116 MB, in constant memory.
// The same factor and seed give the same bytes on every platform. However small
// the factor, there is one of each kind of record.
func Generate(w io.Writer, factor float64, seed uint64) error {
	if valid := factor >= 0 && factor <= MaxFactor; !valid {
		return fmt.Errorf("the factor must be from 0 to %d, not %v", MaxFactor, factor)
	}
	scaled := func(count int) uint64 { return max(1, uint64(math.Round(float64(count)*factor))) }
	g := &generator{writer: newWriter(w, seed), categories: scaled(1000), people: scaled(25500), openAuctions: scaled(12000)}

	g.put(`<?xml version="1.0" encoding="UTF-8"?>` + "\n")
	g.open("site")
	g.open("regions")
	for _, region := range regions {
		count := scaled(region.items)
		g.list(region.name, count, func(i uint64) { g.item(g.items + i) })
		g.items += count
	}
	g.close("regions")
	g.list("categories", g.categories, g.category)
	g.list("catgraph", g.categories, g.edge)
	g.list("people", g.people, g.person)
	g.list("open_auctions", g.openAuctions, g.openAuction)
	g.list("closed_auctions", scaled(9750), g.closedAuction)
	g.close("site")
	g.flush()
	return g.err
}

func (g *generator) item(id uint64) {
	g.put("<item")
	g.idAttribute("id", "item", id)
	if g.chance(10) {
		g.put(` featured="yes"`)
	}
	g.put(">\n")
	g.leaf("location", g.country())
	g.quantity()
	g.title()
	g.someOf("payment", payments)
	g.description()
	g.someOf("shipping", shippingTerms)
	for range 1 + g.geometric(280) {
		g.reference("incategory", "category", g.categories)
	}
	g.open("mailbox")
	for range g.geometric(96) {
		g.mail()
	}
	g.close("mailbox")
	g.close("item")
}

func (g *generator) mail() {
	g.open("mail")
	for _, tag := range [...]string{"from", "to"} {
		family := g.pick(familyNames)
		g.leaf(tag, g.pick(givenNames), " ", family, " mailto:", family, "@", g.pick(vocabulary()), ".example")
	}
	g.date("date")
	g.text()
	g.close("mail")
}

func (g *generator) category(id uint64) {
	g.openRecord("category", id)
	g.title()
	g.description()
	g.close("category")
}

func (g *generator) edge(uint64) {
	g.put("<edge")
	g.idAttribute("from", "category", g.random.Uint64N(g.categories))
	g.idAttribute("to", "category", g.random.Uint64N(g.categories))
	g.put("/>\n")
}

func (g *generator) person(id uint64) {
	g.openRecord("person", id)
	family, host := g.pick(familyNames), g.pick(vocabulary())
	g.leaf("name", g.pick(givenNames), " ", family)
	g.leaf("emailaddress", "mailto:", family, "@", host, ".example")
	if g.chance(50) {
		g.digits("phone", "+## (###) #######")
	}
	if g.chance(50) {
		g.address()
	}
	if g.chance(50) {
		g.leaf("homepage", "http://", host, ".example/~", family)
	}
	if g.chance(50) {
		g.digits("creditcard", "#### #### #### ####")
	}
	if g.chance(50) {
		g.profile()
	}
	if g.chance(50) {
		g.open("watches")
		for range g.between(0, 8) {
			g.reference("watch", "open_auction", g.openAuctions)
		}
		g.close("watches")
	}
	g.close("person")
}

func (g *generator) address() {
	g.open("address")
	g.start("street")
	g.number(g.between(1, 99), 1)
	g.put(" ", g.pick(familyNames), " St")
	g.close("street")
	g.leaf("city", g.pick(cities))
	g.leaf("country", g.country())
	if g.chance(50) {
		g.leaf("province", g.pick(provinces))
	}
	g.integer("zipcode", g.between(3, 40))
	g.close("address")
}

func (g *generator) profile() {
	g.put(`<profile income="`)
	g.cents(g.between(500_000, 3_000_000) + g.skewed(9_000_000))
	g.put("\">\n")
	for range g.geometric(295) {
		g.reference("interest", "category", g.categories)
	}
	if g.chance(50) {
		g.leaf("education", g.pick(schools))
	}
	if g.chance(50) {
		g.leaf("gender", g.pick(genders))
	}
	g.leaf("business", g.pick(yesNo))
	if g.chance(50) {
		g.integer("age", 18+g.skewed(55))
	}
	g.close("profile")
}

func (g *generator) openAuction(id uint64) {
	g.openRecord("open_auction", id)
	price := g.price()
	g.money("initial", price)
	if g.chance(50) {
		g.money("reserve", price*g.between(120, 400)/100)
	}
	if g.chance(90) {
		for range 1 + g.geometric(450) {
			price += g.bidder()
		}
	}
	g.money("current", price)
	if g.chance(50) {
		g.leaf("privacy", g.pick(yesNo))
	}
	g.itemref(id)
	g.reference("seller", "person", g.people)
	g.annotation()
	g.quantity()
	g.leaf("type", g.pick(auctionTypes))
	g.open("interval")
	g.date("start")
	g.date("end")
	g.close("interval")
	g.close("open_auction")
}

func (g *generator) bidder() (increase int) {
	increase = 150 * (1 + g.skewed(40))
	g.open("bidder")
	g.date("date")
	g.time()
	g.reference("personref", "person", g.people)
	g.money("increase", increase)
	g.close("bidder")
	return increase
}

func (g *generator) closedAuction(i uint64) {
	g.open("closed_auction")
	g.reference("seller", "person", g.people)
	g.reference("buyer", "person", g.people)
	g.itemref(g.openAuctions + i)
	g.money("price", g.price())
	g.date("date")
	g.quantity()
	g.leaf("type", g.pick(auctionTypes))
	g.annotation()
	g.close("closed_auction")
}

// itemref scatters the auctions over the regions. The stride is a prime above
// any count of items, so no item is sold twice until all have been.
func (g *generator) itemref(auction uint64) {
	const stride = 4_294_967_291
	g.put("<itemref")
	g.idAttribute("item", "item", auction*stride%g.items)
	g.put("/>\n")
}

func (g *generator) annotation() {
	g.open("annotation")
	g.reference("author", "person", g.people)
	g.description()
	g.integer("happiness", g.between(1, 10))
	g.close("annotation")
}

// price is in cents: mostly low, and now and then above 500.00.
func (g *generator) price() int {
	return g.between(1, 2500) + 2500*g.geometric(350)
}

func (g *generator) quantity() { g.integer("quantity", 1+g.geometric(9)) }

func (g *generator) country() string {
	if g.chance(75) {
		return "United States"
	}
	return g.pick(countries)
}
