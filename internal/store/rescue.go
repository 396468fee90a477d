package store

import (
	"errors"
	"fmt"
)

// rescue adds the values of the leaves that damage has cut off from the root, and says what came of it.
// free is nil if it is not known which pages are out of date.
func (r *reader) rescue(free map[uint64]bool) {
	reached, unexplained := r.count, 0
	if !r.addsUp() {
		unexplained = r.searchLeaves(free)
	}
	want, searched := r.number(countKey), r.count-reached
	switch {
	case r.addsUp() && (free != nil || searched == 0 || r.number(sumKey) >= 0):
		r.gaps = nil
	case free != nil && !r.valuesSeen && searched > 0 && unexplained == 0: // only the root is lost
		r.gaps = nil
	case want >= 0 && (len(r.gaps) == 0 || r.count >= want):
		r.gaps = []gap{{}}
	}
	text := fmt.Sprintf("%d values could be verified", r.count)
	if len(r.gaps) == 0 {
		text = fmt.Sprintf("all its %d values could be verified", r.count)
	} else if want > r.count {
		text = fmt.Sprintf("%d of its %d values could be verified", r.count, want)
	}
	if len(r.gaps) > 0 && (free == nil && searched > 0 || want >= 0 && r.count >= want) {
		text += ", but older or deleted ones may be among them"
	}
	r.damage, r.foreign = errors.New(text), len(r.file.heads) == 0 && r.count == 0
}

// searchLeaves goes through the pages in use that the walk did not reach, and counts those that it cannot read.
// Of a value that it finds in two versions, it keeps neither.
func (r *reader) searchLeaves(free map[uint64]bool) (unexplained int) {
	f, end := r.file, r.file.pages()
	if free != nil {
		unexplained, end = int(f.heads[0].end-min(f.heads[0].end, end)), min(f.heads[0].end, end)
	}
	type version struct {
		value     string
		seal      uint32
		contested bool
	}
	found := map[name]version{}
	for id := uint64(2); id < end; id++ {
		if free[id] || r.seen[id] {
			continue
		}
		p, sound := f.page(id), true
		visitLeaf(p, func(key, sealed []byte) {
			n, value, ok := decodeRecord(key, sealed)
			if sound = sound && ok; ok {
				other, twice := found[n]
				found[n] = version{value, sealOf(sealed), other.contested || twice && other.value != value}
			}
		})
		switch {
		case !sound && !p.is(branchPage) && !p.is(freelistPage):
			unexplained++
		case p.span() > 1 && f.header(id+1) == nil:
			id += p.span() - 1
		}
	}
	for n, v := range found {
		if !v.contested {
			r.add(n, v.value, v.seal)
		}
	}
	return unexplained
}
