package xmark

// The odds and lengths here were fitted to the genuine document of factor 1.

var markupTags = [...]string{"bold", "emph", "keyword"}

func (w *writer) title() {
	w.start("name")
	w.words(w.between(1, 4))
	w.close("name")
}

func (w *writer) description() {
	w.open("description")
	if w.chance(30) {
		w.parlist(true)
	} else {
		w.text()
	}
	w.close("description")
}

func (w *writer) parlist(outermost bool) {
	w.open("parlist")
	for range 2 + w.geometric(90) {
		w.open("listitem")
		if outermost && w.chance(20) {
			w.parlist(false)
		} else {
			w.text()
		}
		w.close("listitem")
	}
	w.close("parlist")
}

func (w *writer) text() {
	w.open("text")
	for range w.geometric(177) {
		w.words(w.between(1, 57))
		w.markup(w.between(0, len(markupTags)-1))
	}
	w.words(w.between(1, 57))
	w.put("\n")
	w.close("text")
}

// markup writes an inline element, which may hold one of another name.
func (w *writer) markup(tag int) {
	w.put("<", markupTags[tag], "> ")
	w.words(w.between(1, 10))
	if w.chance(12) {
		w.markup((tag + w.between(1, len(markupTags)-1)) % len(markupTags))
	}
	w.put("</", markupTags[tag], "> ")
}

// words writes each word with a blank after it. One in eight is from the
// English words, so that a search for one finds some.
func (w *writer) words(count int) {
	all := vocabulary()
	for range count {
		draw := w.random.Uint32()
		word := all[draw%vocabularySize]
		if draw>>29 == 0 {
			word = english[draw%uint32(len(english))]
		}
		w.buffer = append(append(w.buffer, word...), ' ')
	}
}
