package store

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	bolt "go.etcd.io/bbolt"
)

// The file has two bbolt buckets. "meta" holds, in decimal, "version", the "count"
// of the values and, except from 0.1.0, the 32-bit "sum" of their checksums.
// In "values", a key is the length of the store's bucket
// name in one byte, that name, and the store's key. Every value in both starts
// with the big-endian CRC-32 of its key and the rest of itself.
//
// Later formats must keep "version" as it is, so that this one leaves them alone.
const formatVersion = 1

var (
	metaBucket   = []byte("meta")
	valuesBucket = []byte("values")
	versionKey   = []byte("version")
	countKey     = []byte("count")
	sumKey       = []byte("sum")
)

// commitSize bounds a commit, of which bbolt holds several copies in memory.
const commitSize = 1 << 20

// batch is what one save writes.
type batch struct {
	records []record
	whole   bool // records is everything
	total   int  // values in the store afterwards
}

type record struct {
	name
	value   string
	deleted bool
}

func (n name) encode() []byte {
	return append(append([]byte{byte(len(n.bucket))}, n.bucket...), n.key...)
}

func decodeRecord(key, sealed []byte) (n name, value string, ok bool) {
	if value, ok = unseal(key, sealed); !ok || len(key) == 0 || int(key[0]) >= len(key) {
		return name{}, "", false
	}
	end := 1 + int(key[0])
	return name{string(key[1:end]), string(key[end:])}, value, true
}

// compareRecords gives the order of the file.
func compareRecords(x, y record) int {
	return cmp.Or(len(x.bucket)-len(y.bucket), cmp.Compare(x.bucket, y.bucket), cmp.Compare(x.key, y.key))
}

func checksum(key, value []byte) uint32 {
	return crc32.Update(crc32.ChecksumIEEE(key), crc32.IEEETable, value)
}

func seal(key []byte, value string) []byte {
	sealed := append(make([]byte, 4, 4+len(value)), value...)
	binary.BigEndian.PutUint32(sealed, checksum(key, sealed[4:]))
	return sealed
}

func unseal(key, sealed []byte) (value string, ok bool) {
	if len(sealed) < 4 || binary.BigEndian.Uint32(sealed) != checksum(key, sealed[4:]) {
		return "", false
	}
	return string(sealed[4:]), true
}

// sealOf returns the checksum that a value starts with, or 0 for none.
func sealOf(sealed []byte) uint32 {
	if len(sealed) < 4 {
		return 0
	}
	return binary.BigEndian.Uint32(sealed)
}

// write changes a file in one commit. A whole batch takes many, so its file must be a draft.
func write(path string, b batch) error {
	// bbolt splits pages only on commit, so keys out of order cost quadratic time.
	slices.SortFunc(b.records, compareRecords)
	err := withDB(path, func(db *bolt.DB) error {
		db.AllocSize, db.NoSync, db.NoGrowSync = 64<<10, b.whole, b.whole
		for rest, first := b.records, true; first || len(rest) > 0; rest, first = rest[len(b.records):], false {
			if b.whole {
				b.records = rest[:commitLength(rest)]
			}
			if err := db.Update(b.apply); err != nil {
				return err
			}
		}
		// If its newest header is damaged, a reader silently goes back one commit.
		// After an empty commit that loses nothing, such as the mark on a used code.
		db.NoSync = false
		return db.Update(func(*bolt.Tx) error { return nil })
	})
	if err != nil {
		return err
	}
	return blankFreeLeaves(path)
}

func commitLength(records []record) (n int) {
	for size := 0; n < len(records) && size < commitSize; n++ {
		size += entryOverhead + len(records[n].key) + len(records[n].value)
	}
	return n
}

func (b batch) apply(tx *bolt.Tx) error {
	meta, err := tx.CreateBucketIfNotExists(metaBucket)
	if err != nil {
		return err
	}
	values, err := tx.CreateBucketIfNotExists(valuesBucket)
	if err != nil {
		return err
	}
	text, _ := unseal(sumKey, meta.Get(sumKey))
	before, _ := strconv.ParseUint(text, 10, 32) // a new file has none
	sum := uint32(before)
	for _, r := range b.records {
		key := r.encode()
		if sum -= sealOf(values.Get(key)); r.deleted {
			err = values.Delete(key)
		} else {
			sealed := seal(key, r.value)
			sum, err = sum+sealOf(sealed), values.Put(key, sealed)
		}
		if err != nil {
			return err
		}
	}
	return errors.Join(
		meta.Put(versionKey, seal(versionKey, strconv.Itoa(formatVersion))),
		meta.Put(countKey, seal(countKey, strconv.Itoa(b.total))),
		meta.Put(sumKey, seal(sumKey, fmt.Sprint(sum))),
	)
}

// replace puts a file that holds a whole batch in the place of path. prepare, which may be nil, comes just before.
func replace(path string, b batch, prepare func() error) error {
	draft := path + ".new"
	_ = os.Remove(draft) // left by a crash
	defer func() { _ = os.Remove(draft) }()
	err := write(draft, b)
	if err == nil && prepare != nil {
		err = prepare()
	}
	if err == nil {
		err = os.Rename(draft, path)
	}
	return cmp.Or(err, syncFolder(filepath.Dir(path)))
}
