package xmark

import (
	"math/rand/v2"
	"strings"
	"sync"
)

// vocabularySize is near the genuine generator's 17,000 words, so that text
// compresses and repeats about as much.
const vocabularySize = 1 << 14

// vocabulary is the English words and then made-up ones, the same for every seed.
var vocabulary = sync.OnceValue(func() []string {
	onsets := strings.Fields("b c d f h j k l m n p r s t v w br cl dr fl pr st th")
	vowels := strings.Fields("a e i o u a e i o ai ea ou")
	w := writer{random: rand.New(rand.NewPCG(0, 0))}
	words := append(make([]string, 0, vocabularySize), english...)
	for len(words) < vocabularySize {
		word := ""
		for range w.between(2, 3) {
			word += w.pick(onsets) + w.pick(vowels)
		}
		words = append(words, word)
	}
	return words
})

var (
	english = strings.Fields(`
		amber anchor antique apron atlas auburn badge balcony banner barrel basket beacon bellows bicycle blanket
		bottle bracelet brass bridle bronze buckle bundle cabinet camera candle canvas carpet carved cedar ceramic
		chair charming chest chimney chipped chisel clock cobalt collar compass copper cotton cradle crimson crystal
		curtain cushion dagger damaged dangerous delicate dented diary drawer dusty easel ebony elegant emerald enamel
		engraved faded feather fiddle flagon flannel flawless folding fountain fragile framed furnace garden garnet
		genuine gilded glass glazed globe goblet gold granite hammer handle harbour harness heavy heirloom helmet
		hinge hollow humble inkwell inlaid iron ivory jacket jasper journal kettle knitted lacquer ladder lantern
		leather ledger letter linen locket magnet mahogany mantel marble meadow medal mended mirror modest mosaic
		narrow needle nickel oak olive opal orchard organ ornate paddle painted parcel passion pattern pearl pendant
		pewter piano pillow pitcher plain platter pocket polished portrait postcard pottery printed puzzle quaint
		quartz quilt radio rare restored ribbon rocker rosewood rugged rustic saddle sapphire satchel saucer scarce
		scarlet sealed sextant shawl shelf signed silk silver sketch slate slender spindle splendid stamp statue
		steel stool sturdy sundial tankard tapestry teapot thimble ticket timber tinted topaz trumpet trunk umbrella
		unused varnish vase velvet vintage violin wagon walnut wardrobe whistle wicker willow window woollen woven`)
	givenNames = strings.Fields(`
		Ada Akira Amara Anders Bao Beatriz Carlos Chiara Dagny Dmitri Elif Emeka Farid Fiona Goran Greta Hana Hugo
		Imani Ivo Jonas Jun Kavya Kofi Leila Luca Malik Marta Nadia Niall Olga Omar Pavel Priya Rosa Ravi Sanna
		Selim Tariq Thea Uma Viktor Wanda Xavier Yara Yusuf Zofia`)
	familyNames = strings.Fields(`
		Abara Almeida Bergstrom Bianchi Castillo Chandra Dahl Demir Eriksen Esposito Fontaine Fujita Galloway Gruber
		Haddad Horvat Ibarra Iyer Jansen Jovanovic Kamara Kowalski Laurent Lindqvist Mbeki Moreau Nakamura Novak
		Okafor Olsen Petrov Pereira Quinlan Rahman Rossi Sandoval Sato Tanaka Toivonen Ueda Varga Vasquez Weber
		Whitlock Yilmaz Zhang Zielinski`)
	countries = strings.Fields(`
		Albania Argentina Australia Austria Belgium Bolivia Botswana Brazil Bulgaria Cambodia Canada Chile China
		Colombia Croatia Denmark Ecuador Egypt Estonia Ethiopia Fiji Finland France Germany Ghana Greece Hungary
		Iceland India Indonesia Ireland Italy Jamaica Japan Jordan Kenya Latvia Madagascar Malaysia Mexico Mongolia
		Morocco Namibia Nepal Netherlands Nigeria Norway Paraguay Peru Poland Portugal Senegal Singapore Spain Sweden
		Switzerland Tanzania Thailand Tunisia Uganda Uruguay Vietnam Zambia Zimbabwe`)
	cities = strings.Fields(`
		Aberdeen Accra Adelaide Antwerp Bergen Bologna Boston Calgary Chennai Cordoba Dallas Denver Dresden Durban
		Geneva Hanoi Houston Izmir Krakow Kyoto Lima Lisbon Memphis Nairobi Omaha Osaka Portland Quito Seattle
		Tampere Toulouse Tucson Valencia Wellington`)
	provinces = strings.Fields(`
		Alabama Alberta Arizona Bavaria Colorado Delaware Galicia Georgia Hokkaido Kentucky Kerala Manitoba Michigan
		Montana Nebraska Ontario Oregon Queensland Tennessee Tuscany Vermont Wyoming`)

	payments      = []string{"Bank transfer", "Card", "Postal order", "Cash"}
	shippingTerms = []string{
		"Sent within the country only", "Sent to any address abroad",
		"The buyer pays a flat postage fee", "Ask the seller about postage",
	}
	schools      = []string{"Secondary", "College", "Postgraduate", "Other"}
	genders      = []string{"female", "male"}
	yesNo        = []string{"Yes", "No"}
	auctionTypes = []string{"Regular", "Featured"}
)
