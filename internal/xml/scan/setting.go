package scan

import (
	"io/fs"
	"maps"
	"slices"

	"github.com/xtwig/xtwig/internal/wire"
	"github.com/xtwig/xtwig/internal/xml/charset"
)

// A Setting is what a stored document needs to read a fragment, or itself again. Many have the same.
type Setting struct {
	Options *Options
	DTD     *DTD
}

// PutSetting writes a setting, with the external files of its DTD. Equal ones give the same bytes.
func PutSetting(w *wire.Writer, s Setting) {
	o, d := s.Options, s.DTD
	w.Flags(o.LeadingSpace, o.HTMLEntities, o.RepairEncoding, o.SeveralRoots, o.WebTables, o.Undeclared != nil, o.DTD != nil,
		d.standalone, d.hasControls, d.hasExternalSubset, d.usesParameters)
	w.Text(o.Encoding, d.unread)
	putText := func(text string) { w.Text(text) }
	putMap(w, o.Undeclared, putText)
	putMap(w, d.files, putText)
	putMap(w, d.general, func(e *entity) {
		w.Flags(e.plain, e.external, e.unparsed, e.outside)
		w.Text(e.reference, e.text, e.systemID, e.folder)
	})
	putMap(w, d.attlists, func(a *Attlist) {
		w.Count(len(a.byName))
		others := slices.DeleteFunc(slices.Sorted(maps.Keys(a.byName)), func(name string) bool { return a.byName[name].HasDefault })
		for _, decl := range a.defaults {
			putDecl(w, decl)
		}
		for _, name := range others {
			putDecl(w, a.byName[name])
		}
	})
}

func putDecl(w *wire.Writer, decl *AttrDecl) {
	w.Flags(decl.ID, decl.Refers, decl.Tokenized, decl.HasDefault)
	w.Text(decl.Name, decl.Default)
}

func putMap[V any](w *wire.Writer, m map[string]V, put func(V)) {
	w.Count(len(m))
	for _, key := range slices.Sorted(maps.Keys(m)) {
		w.Text(key)
		put(m[key])
	}
}

// TakeSetting reads what PutSetting wrote.
func TakeSetting(r *wire.Reader) Setting {
	o, d := &Options{}, &DTD{attlists: map[string]*Attlist{}}
	var allowsUndeclared, readsDTD bool
	r.Flags(&o.LeadingSpace, &o.HTMLEntities, &o.RepairEncoding, &o.SeveralRoots, &o.WebTables, &allowsUndeclared, &readsDTD,
		&d.standalone, &d.hasControls, &d.hasExternalSubset, &d.usesParameters)
	o.Encoding, d.unread = r.Text(), r.Text()
	if undeclared := takeMap(r, r.Text); allowsUndeclared {
		o.Undeclared = undeclared
	}
	if d.files = takeMap(r, r.Text); readsDTD {
		o.DTD = keptFiles(d.files)
	}
	d.general = takeMap(r, func() *entity {
		e := new(entity)
		r.Flags(&e.plain, &e.external, &e.unparsed, &e.outside)
		e.reference, e.text, e.systemID, e.folder = r.Text(), r.Text(), r.Text(), r.Text()
		return e
	})
	for range r.Count() {
		element := r.Text()
		for range r.Count() {
			decl := new(AttrDecl)
			r.Flags(&decl.ID, &decl.Refers, &decl.Tokenized, &decl.HasDefault)
			decl.Name, decl.Default = r.Text(), r.Text()
			d.declareAttribute(element, decl)
		}
	}
	return Setting{o, d}
}

func takeMap[V any](r *wire.Reader, take func() V) map[string]V {
	count := r.Count()
	m := make(map[string]V, count)
	for range count {
		key := r.Text()
		m[key] = take()
	}
	return m
}

// FilesOf returns the external files that were read for a DTD, by their names.
func FilesOf(d *DTD) map[string]string { return d.files }

// keptFiles stand in for the folder of a DTD's files. Only readFS knows how to read them.
type keptFiles map[string]string

func (k keptFiles) Open(name string) (fs.File, error) {
	return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
}

// EncodingOf returns the encoding that a stored source was read in.
func EncodingOf(raw []byte, o Options, isCorrected bool) charset.Encoding {
	o.WebTables = !isCorrected
	e, f := detect(raw, o)
	wire.Require(f == nil)
	return e
}
