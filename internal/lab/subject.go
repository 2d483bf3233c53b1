// Package lab measures labelling schemes on a document. [Compare] takes every
// measurement, and its parts serve the reproduction of published experiments.
package lab

import (
	"math"
	"slices"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/workload"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/labels"
)

// A Subject is the nodes of a document that are to be labelled.
type Subject struct {
	Tree         *workload.Tree // never edited
	Source       *tree.Tree
	Origins      []labels.NodeID // each node's id in Source, ascending unless that is edited
	ElementsOnly bool
	// Edited has the labels that edits have left on Source, if all its nodes are taken. Labelling them afresh would give others.
	Edited *labels.Labelling
}

// NewSubject takes every node of a document, or, as the papers do,
// only the root element and the elements in it.
func NewSubject(doc *xtwig.Document, elementsOnly bool) *Subject {
	s := &Subject{Source: bridge.Document(doc).Tree(), ElementsOnly: elementsOnly}
	if !elementsOnly {
		s.Tree, s.Origins = workload.Copy(s.Source, 0, nil)
		if snapshot := bridge.Document(doc).Snapshot(); snapshot.IsEdited() {
			s.Edited = snapshot.Order
		}
		return s
	}
	isElement := func(n labels.NodeID) bool { return s.Source.Kind(n) == tree.Element }
	root := s.Source.FirstChild(0)
	for !isElement(root) {
		root = s.Source.NextSibling(root)
	}
	s.Tree, s.Origins = workload.Copy(s.Source, root, isElement)
	return s
}

// Name returns the kind and name of a node of s.Tree.
func (s *Subject) Name(n labels.NodeID) *tree.Name { return s.Source.Name(s.Tree.NameID(n)) }

func (s *Subject) isElement(n labels.NodeID) bool {
	return n != labels.None && s.Name(n).Kind == tree.Element
}

// find returns the element of s.Tree that n is, if it is one.
func (s *Subject) find(n xtwig.Node) (labels.NodeID, bool) {
	i, found := slices.BinarySearch(s.Origins, bridge.Node(n).ID())
	return labels.NodeID(i), found && n.Kind() == xtwig.ElementNode
}

// widest returns the first element with the most children.
func (s *Subject) widest() labels.NodeID {
	children := make([]int32, s.Tree.Len())
	for n := labels.NodeID(1); int(n) < len(children); n++ {
		children[s.Tree.Parent(n)]++
	}
	widest := labels.None
	for n := range labels.NodeID(len(children)) {
		if s.isElement(n) && (widest == labels.None || children[n] > children[widest]) {
			widest = n
		}
	}
	return widest
}

// document returns the subject's nodes in the form that queries run on.
func (s *Subject) document() (*tree.Tree, error) {
	if !s.ElementsOnly {
		return s.Source, nil
	}
	b := tree.NewBuilder()
	for n, entering := range labels.Tags(s.Tree, 0) {
		if !entering {
			b.End()
			continue
		}
		name := s.Name(n)
		b.Start(name.Prefix, name.Local, name.URI)
		if n == 0 {
			for _, binding := range s.Source.Prefixes() {
				b.Declare(binding.Prefix, binding.URI)
			}
		}
	}
	return b.Finish()
}

// Relabel gives a tree the labels of a scheme. Its queries keep to one
// goroutine, so that their times do not depend on how many cores are idle.
func Relabel(t *tree.Tree, scheme *labels.Scheme) (*xtwig.Document, error) {
	tuning := xdm.DefaultTuning
	tuning.Parallel = math.MaxInt
	doc, err := xdm.NewDocument(t, scheme, tuning)
	return bridge.PublicDocument(doc), err
}

// Title returns a scheme's name, marked if some of its rules are ours.
func Title(info labels.Info) string {
	if info.Ours {
		return info.Name + " (our version)"
	}
	return info.Name
}

// OursNote explains the mark that [Title] makes.
const OursNote = "Our version: we completed rules that the sources leave open, so do not credit the results to the authors."
