package store

import (
	"cmp"
	"encoding/binary"
	"hash/fnv"
	"os"
	"slices"
)

// digid reads bbolt's pages itself, because bbolt stops at the first bad one, or crashes.
//
// A page has a header and then a table of entries, and may run over into the next pages. A branch's entry names a child
// page. A leaf's gives the place of a key and its value. The value of a bucket is its root page's number, or zero and
// then a small leaf itself. Pages 0 and 1 are heads: each names the root of a commit, and its list of free pages.
const (
	headerSize, flagsAt, countAt, overflowAt = 16, 8, 10, 12
	entrySize, childAt                       = 16, 8
	offsetAt, keySizeAt, valueSizeAt         = 4, 8, 12
	bucketHeaderSize                         = 16
	branchPage, leafPage, freelistPage       = 1, 2, 16

	pageSizeAt, rootAt, freelistAt, endAt, commitAt, headSumAt, headSize = 24, 32, 48, 56, 64, 72, 80

	minPageSize, maxPageSize = 1 << 10, 64 << 10
	maxPageRun               = 256 << 20 // bytes of a page with those it runs over into
)

var order = binary.NativeEndian

// pageFile is an open state file that may hold anything.
type pageFile struct {
	*os.File
	size, pageSize uint64
	heads          []head // the sound ones, newest first
}

type head struct{ root, freelist, end, commit uint64 }

func readHeads(file *os.File) (*pageFile, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	f := &pageFile{File: file, size: uint64(info.Size()), pageSize: uint64(os.Getpagesize())}
	f.readHead(0)
	for at := uint64(minPageSize); at <= maxPageSize && !f.readHead(at); at *= 2 {
		continue
	}
	slices.SortFunc(f.heads, func(a, b head) int { return cmp.Compare(b.commit, a.commit) })
	return f, nil
}

func (f *pageFile) readHead(at uint64) bool {
	data, sum := f.bytes(at, headSize), fnv.New64a()
	if len(data) < headSize {
		return false
	}
	sum.Write(data[headerSize:headSumAt])
	size := uint64(order.Uint32(data[pageSizeAt:]))
	if sum.Sum64() != order.Uint64(data[headSumAt:]) || size < minPageSize || size > maxPageSize || at != 0 && at != size {
		return false
	}
	field := func(at int) uint64 { return order.Uint64(data[at:]) }
	f.pageSize, f.heads = size, append(f.heads, head{field(rootAt), field(freelistAt), field(endAt), field(commitAt)})
	return true
}

// bytes returns as much as the file has. What the disk cannot read is zeros, like any other damage.
func (f *pageFile) bytes(at, length uint64) []byte {
	data := make([]byte, min(length, f.size-min(at, f.size)))
	if _, err := f.ReadAt(data, int64(at)); err != nil {
		for done := uint64(0); done < uint64(len(data)); done += f.pageSize {
			_, _ = f.ReadAt(data[done:min(done+f.pageSize, uint64(len(data)))], int64(at+done))
		}
	}
	return data
}

func (f *pageFile) pages() uint64 { return (f.size + f.pageSize - 1) / f.pageSize }

// header returns the start of a page, or nil if what is there is not that page.
func (f *pageFile) header(id uint64) page {
	if id < 2 || id >= f.pages() {
		return nil
	}
	if p := f.bytes(id*f.pageSize, headerSize); len(p) == headerSize && order.Uint64(p) == id {
		return p
	}
	return nil
}

func (f *pageFile) page(id uint64) page {
	if header := f.header(id); header != nil {
		return f.bytes(id*f.pageSize, min(header.span()*f.pageSize, maxPageRun))
	}
	return nil
}

// free returns the pages that the newest commit does not use, or nil if that is not known.
func (f *pageFile) free() map[uint64]bool {
	for _, h := range f.heads {
		if free := f.page(h.freelist).freePages(h.end); free != nil && h.root == f.heads[0].root {
			return free
		}
	}
	return nil
}

// page is nil if it could not be read.
type page []byte

func (p page) is(kind uint16) bool { return len(p) >= headerSize && order.Uint16(p[flagsAt:]) == kind }
func (p page) count() int          { return int(order.Uint16(p[countAt:])) }
func (p page) span() uint64        { return 1 + uint64(order.Uint32(p[overflowAt:])) }

func (p page) children() (ids []uint64) {
	for at := headerSize; len(ids) < p.count() && at+entrySize <= len(p); at += entrySize {
		ids = append(ids, order.Uint64(p[at+childAt:]))
	}
	return ids
}

// entries yields a leaf's keys and values, and nil for one that lies outside it.
func (p page) entries(yield func(key, value []byte) bool) {
	budget := 4 * uint64(len(p)) // garbled entries may all claim the whole page
	for i := range p.count() {
		at := headerSize + i*entrySize
		if at+entrySize > len(p) {
			yield(nil, nil)
			return
		}
		field := func(offset int) uint64 { return uint64(order.Uint32(p[at+offset:])) }
		start := uint64(at) + field(offsetAt)
		middle := start + field(keySizeAt)
		var key, value []byte
		if end := middle + field(valueSizeAt); end <= uint64(len(p)) && end-start <= budget {
			key, value, budget = p[start:middle], p[middle:end], budget-(end-start)
		}
		if !yield(key, value) {
			return
		}
	}
}

// freePages reads a free list. It has no checksum, but its numbers must rise and be less than end.
func (p page) freePages(end uint64) map[uint64]bool {
	if !p.is(freelistPage) {
		return nil
	}
	count, list := uint64(p.count()), p[headerSize:]
	if count == 0xffff && len(list) >= 8 {
		count, list = order.Uint64(list), list[8:]
	}
	if count > uint64(len(list)/8) {
		return nil
	}
	free, last := map[uint64]bool{}, uint64(1)
	for i := range count {
		id := order.Uint64(list[8*i:])
		if id <= last || id >= end {
			return nil
		}
		free[id], last = true, id
	}
	return free
}

// blankFreeLeaves wipes what commits have left behind, so that no rescue can find an old or deleted value there.
func blankFreeLeaves(path string) error {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // each write has been checked
	f, err := readHeads(file)
	if err != nil {
		return err
	}
	blank := make([]byte, f.pageSize)
	for id := range f.free() {
		if f.header(id).is(leafPage) {
			if _, err := f.WriteAt(blank, int64(id*f.pageSize)); err != nil {
				return err
			}
		}
	}
	return nil
}
