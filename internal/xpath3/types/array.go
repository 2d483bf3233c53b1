package types

import (
	"slices"
	"sync/atomic"
	"unsafe"
)

// An Array is the value of an array.
type Array struct {
	members []Sequence
	// filled, if not nil, counts the places of the slice's room that some array has. An array that
	// has them all may take the next, so that appending in a loop copies nothing.
	filled *atomic.Int64
}

// Init makes a the array of some members. It takes over the slice.
func (a *Array) Init(c *Context, members []Sequence) Item {
	c.Charge(int64(unsafe.Sizeof(*a)) + int64(len(members))*sequenceSize)
	c.Spend(len(members))
	a.members = slices.Clip(members)
	return a.Item()
}

// NewArray makes the array of some members. It takes over the slice.
func NewArray(c *Context, members []Sequence) Item { return new(Array).Init(c, members) }

// ArrayOfItems makes the array that has each item as a member.
func ArrayOfItems(c *Context, items Sequence) Item {
	members := grow[Sequence](c, nil, items.Len())
	for item := range c.Each(items) {
		members = append(members, Sequence(item))
	}
	return (&Array{members: slices.Clip(members)}).Item()
}

// Item returns the array as an item.
func (a *Array) Item() Item { return Item{head: uint64(ArrayType), data: unsafe.Pointer(a)} }

// Array returns the array that an item is.
func (i Item) Array() *Array { return (*Array)(i.data) }

// Members returns the members, which the caller must not change.
func (a *Array) Members() []Sequence { return slices.Clip(a.members) }

// Slice returns the array of the members from one place up to another, without copying them.
func (a *Array) Slice(from, to int) Item { return (&Array{members: a.members[from:to:to]}).Item() }

// Append returns the array with one more member.
func (a *Array) Append(c *Context, member Sequence) Item {
	members, filled, n := a.members, a.filled, int64(len(a.members))
	if filled == nil || len(members) == cap(members) || !filled.CompareAndSwap(n, n+1) {
		members, filled = grow(c, slices.Clip(members), 1), new(atomic.Int64)
		filled.Store(n + 1)
	}
	return (&Array{append(members, member), filled}).Item()
}

// Place returns the place, from 0, of the member at an integer's position.
func (a *Array) Place(position Item) int {
	if n := position.Int(); n < 1 || n > len(a.members) {
		Raise("FOAY0001", "the array has %d members, so none is at position %s", len(a.members), position)
	}
	return position.Int() - 1
}

// Flatten yields the items of a sequence, with each array's members in place of it.
func Flatten(c *Context, s Sequence, yield func(Item)) {
	// Arrays can nest deeper than a stack allows, so this keeps its own.
	type place struct {
		items   Sequence
		members []Sequence // those after items
	}
	for open := []place{{items: s}}; len(open) > 0; {
		c.Spend(2)
		switch top := &open[len(open)-1]; {
		case !top.items.IsEmpty():
			item := top.items.First()
			if top.items = top.items.Slice(1, top.items.Len()); item.Type() == ArrayType {
				open = append(open, place{members: item.Array().members})
			} else {
				yield(item)
			}
		case len(top.members) > 0:
			top.items, top.members = top.members[0], top.members[1:]
		default:
			open = open[:len(open)-1]
		}
	}
}
