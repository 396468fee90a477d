package store

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"syscall"
)

// maxDepth is more than any tree of pages has.
const maxDepth = 64

// loaded is what a file gave.
type loaded struct {
	*Store
	// damage is nil for a sound file. It says what is wrong and what was kept.
	damage error
	// gaps are where values may be missing or out of date.
	gaps []gap
	// foreign is set if nothing shows that this ever was a state file.
	foreign bool
}

// gap lies between two encoded names. Empty is the file's start or end.
type gap struct{ after, before string }

// doubts reports whether a value whose name starts like n may be missing or out of date.
func (l *loaded) doubts(n name) bool {
	prefix := string(n.encode())
	for _, g := range l.gaps {
		if (g.before == "" || g.before > prefix) && (g.after < prefix || strings.HasPrefix(g.after, prefix)) {
			return true
		}
	}
	return false
}

// load returns each value that has a right checksum, also if the file is damaged elsewhere.
// It never alters the file, and holds one page of it at a time.
func load(path string) (*loaded, error) {
	file, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	if info, err := file.Stat(); err == nil && !info.Mode().IsRegular() {
		return nothing(errors.New("it is not a file")), nil
	}
	f, err := readHeads(file)
	if err != nil {
		return nil, err
	}
	free := f.free()
	r := walk(f, nil)
	if version := r.number(versionKey); version > formatVersion {
		return nil, fmt.Errorf("%w, in format %d, and this one knows format %d", ErrNewer, version, formatVersion)
	}
	strayed := false // into a page that is out of date
	for id := range r.seen {
		strayed = strayed || free[id]
	}
	if r.addsUp() && r.number(versionKey) == formatVersion && (!strayed || r.number(sumKey) >= 0) {
		return &loaded{Store: r.Store}, nil
	}
	if strayed {
		r = walk(f, free)
	}
	r.rescue(free)
	return &r.loaded, nil
}

func nothing(damage error) *loaded {
	return &loaded{Store: Memory(), damage: damage, gaps: []gap{{}}, foreign: true}
}

// reader gathers the values of a file.
type reader struct {
	loaded
	file       *pageFile
	avoid      map[uint64]bool
	seen       map[uint64]bool
	meta       map[string]string
	count      int64
	sum        uint32
	last       string // the encoded name of the latest value
	broken     bool   // since then
	valuesSeen bool
}

// walk follows the newest commit from its root, around the pages to avoid.
func walk(f *pageFile, avoid map[uint64]bool) *reader {
	r := &reader{loaded: loaded{Store: Memory()}, file: f, avoid: avoid, seen: map[uint64]bool{}, meta: map[string]string{}}
	if len(f.heads) > 0 {
		r.tree(f.heads[0].root, 0, r.bucket)
	}
	if r.broken || !r.valuesSeen {
		r.gaps = append(r.gaps, gap{after: r.last})
	}
	return r
}

// tree visits the entries below a page in order, with nil where some are lost.
func (r *reader) tree(id uint64, depth int, visit func(key, value []byte)) {
	var p page
	if !r.seen[id] && !r.avoid[id] && depth < maxDepth {
		r.seen[id], p = true, r.file.page(id)
	}
	if !p.is(branchPage) {
		visitLeaf(p, visit)
		return
	}
	for _, child := range p.children() {
		r.tree(child, depth+1, visit)
	}
}

func visitLeaf(p page, visit func(key, value []byte)) {
	if !p.is(leafPage) {
		visit(nil, nil)
		return
	}
	for key, value := range p.entries {
		visit(key, value)
	}
}

func (r *reader) bucket(key, value []byte) {
	visit := r.value
	switch {
	case len(value) < bucketHeaderSize:
		return
	case bytes.Equal(key, valuesBucket):
		r.valuesSeen = true
	case bytes.Equal(key, metaBucket):
		visit = func(key, sealed []byte) { r.meta[string(key)], _ = unseal(key, sealed) }
	default:
		return
	}
	if root := order.Uint64(value); root != 0 {
		r.tree(root, 0, visit)
	} else {
		visitLeaf(value[bucketHeaderSize:], visit)
	}
}

func (r *reader) value(key, sealed []byte) {
	n, value, ok := decodeRecord(key, sealed)
	if !ok {
		r.broken = true
		return
	}
	if r.broken {
		r.gaps = append(r.gaps, gap{r.last, string(key)})
	}
	r.last, r.broken = string(key), false
	r.add(n, value, sealOf(sealed))
}

// add takes a value, unless there is one of that name.
func (r *reader) add(n name, value string, seal uint32) {
	if _, had := r.get(n); !had {
		r.put(n, value)
		r.count, r.sum = r.count+1, r.sum+seal
	}
}

// number returns what the file says of itself under key, or -1.
func (r *reader) number(key []byte) int64 {
	if n, err := strconv.ParseInt(r.meta[string(key)], 10, 64); err == nil {
		return n
	}
	return -1
}

func (r *reader) addsUp() bool {
	_, hasSum := r.meta[string(sumKey)]
	return r.count == r.number(countKey) && (!hasSum || int64(r.sum) == r.number(sumKey))
}
