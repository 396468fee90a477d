package rules

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"digid/core"
	"digid/internal/store"
)

// shelf is one script's part of a store. A call reads its own writes, and nobody else does until it ends.
type shelf struct {
	script *script
	store  Store
	bucket string
	// setAside is set for rules that fail to load with their stored data. They then have a store in memory.
	setAside bool

	syncs syncRate
	// refusal is the error of the last write that did not fit, and refused is how many more bytes it needed.
	// They are kept until a write that adds data succeeds.
	refusal error
	refused int
}

// batchStore is a Store that can tell how much it holds, and make writes together.
type batchStore interface {
	Keys(bucket string) []string
	Used(bucket string) int
	Apply([]store.Write) error
}

// maxStored is what a script may have on its two shelves together.
const maxStored = store.DefaultLimit

var errSetAside = errors.New("nothing is saved until the rules load with what they have stored")

// Keys in the notes of a call. storeKey is for a write, growthKey for the bytes that the call's writes add to the script's
// shelves, and refusalKey for a write that was refused.
type (
	storeKey struct {
		shelf *shelf
		key   string
	}
	growthKey  struct{ script *script }
	refusalKey struct{ shelf *shelf }
)

// write is a value, or nil for none.
type write struct {
	value []byte
	// While a script loads, the running scripts may write the same key. Then their write wins. before is the earlier
	// value, which shows whether that has happened.
	loading bool
	before  []byte
}

func (sc *script) newShelf(s Store) *shelf {
	bucket := "rules"
	if sc.addon != nil {
		bucket = "addon/" + sc.name
	}
	return &shelf{script: sc, store: s, bucket: bucket}
}

// hideStore lets a script load with an empty store. After it has started, it can read what it had stored, but its
// changes are not saved.
func (sc *script) hideStore() {
	kept, scratch := sc.disk.store, store.Memory()
	sc.disk.store, sc.disk.setAside, sc.memory.store = scratch, true, store.Memory()
	sc.effects.changes = append(sc.effects.changes, func() {
		kept.Each(sc.disk.bucket, func(key string, value []byte) { _ = scratch.Put(sc.disk.bucket, key, value) }) // it fitted before
	})
}

func (s *shelf) stored(key string) []byte {
	value, _ := s.store.Get(s.bucket, key)
	return value
}

func (s *shelf) get(key string) []byte {
	if w, ok := noted[write](s.script.effects, storeKey{s, key}); ok {
		return w.value
	}
	return s.stored(key)
}

func (s *shelf) keys() (keys []string) {
	if batch, ok := s.store.(batchStore); ok {
		keys = batch.Keys(s.bucket)
	} else {
		s.store.Each(s.bucket, func(key string, _ []byte) { keys = append(keys, key) })
	}
	written := map[string]bool{}
	for e := s.script.effects; e != nil; e = e.outer {
		for note := range e.notes {
			if k, ok := note.(storeKey); ok && k.shelf == s {
				written[k.key] = true
			}
		}
	}
	keys = slices.DeleteFunc(keys, func(key string) bool { return written[key] })
	for key := range written {
		if s.get(key) != nil {
			keys = append(keys, key)
		}
	}
	slices.SortFunc(keys, func(a, b string) int {
		s.script.vm.Spend(1) // so that a very long list cannot keep a packet waiting
		return strings.Compare(a, b)
	})
	return keys
}

// set refuses a value for which there is no room, and says so once.
func (s *shelf) set(key string, value []byte) error {
	sc := s.script
	old, rewritten := noted[write](sc.effects, storeKey{s, key})
	if !rewritten {
		old.value = s.stored(key)
		sc.reserve(len(key))
	}
	growth, _ := noted[int](sc.effects, growthKey{sc})
	more := store.Size(key, value) - store.Size(key, old.value)
	if more > 0 {
		err := sc.room(growth + more)
		if err != nil && s.refusal == nil {
			sc.log(core.LevelError, sc.here("").String()+": not stored: "+err.Error())
		}
		if s.refusal, s.refused = err, more; err != nil {
			sc.effects.note(refusalKey{s}, err)
			return err
		}
	}
	w := write{value: value, loading: sc.loading()}
	if w.loading {
		w.before = s.stored(key)
	}
	sc.effects.note(storeKey{s, key}, w)
	if more != 0 {
		sc.effects.note(growthKey{sc}, growth+more)
	}
	return nil
}

// room says why the script cannot store growth more bytes, or returns nil.
func (sc *script) room(growth int) error {
	used := 0
	for _, s := range [...]*shelf{sc.disk, sc.memory} {
		if batch, ok := s.store.(batchStore); ok {
			used += batch.Used(s.bucket)
		}
	}
	if used+growth > maxStored {
		return fmt.Errorf("%w: digi.store and digi.memory hold %d MB together; delete what is no longer needed", store.ErrFull, maxStored>>20)
	}
	return nil
}

// isFull reports whether the write that was last refused would be refused again.
func (s *shelf) isFull() bool {
	return s.refusal != nil && s.script.room(s.refused) != nil
}

// commitWrites makes the writes among the notes of a call.
func commitWrites(notes map[any]any) {
	var shelves []*shelf
	for note := range notes {
		if k, ok := note.(storeKey); ok && !slices.Contains(shelves, k.shelf) {
			shelves = append(shelves, k.shelf)
		}
	}
	for _, s := range shelves {
		var writes []store.Write
		for note, value := range notes {
			k, ok := note.(storeKey)
			if w, _ := value.(write); ok && k.shelf == s && (!w.loading || bytes.Equal(w.before, s.stored(k.key))) {
				writes = append(writes, store.Write{Bucket: s.bucket, Key: k.key, Value: w.value})
			}
		}
		if err := s.apply(writes); err != nil {
			s.script.log(core.LevelError, "not stored: "+err.Error())
		}
	}
}

func (s *shelf) apply(writes []store.Write) (err error) {
	if batch, ok := s.store.(batchStore); ok {
		return batch.Apply(writes)
	}
	for _, w := range writes {
		if w.Value == nil {
			s.store.Delete(w.Bucket, w.Key)
		} else {
			err = errors.Join(err, s.store.Put(w.Bucket, w.Key, w.Value))
		}
	}
	return err
}

// sync waits until all is on disk.
func (s *shelf) sync() error {
	if s.setAside {
		return errSetAside
	}
	result := make(chan error, 1)
	s.store.Sync(func(err error) { result <- err })
	return <-result
}
