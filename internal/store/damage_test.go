package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	bolt "go.etcd.io/bbolt"
)

const sampleValues = 200

// sample returns a sound state file of several pages, and the page of its root branch.
func sample(t testing.TB) (file []byte, root int) {
	dir := t.TempDir()
	s := open(t, dir, Options{})
	for i := range sampleValues {
		must(t, s.Put("b", fmt.Sprint(i), fmt.Append(nil, "value ", i)))
	}
	must(t, s.Close())
	path, size := filepath.Join(dir, fileName), 0
	must(t, withDB(path, func(db *bolt.DB) error {
		return db.View(func(tx *bolt.Tx) error {
			root, size = int(tx.Bucket(valuesBucket).Root()), int(tx.Size())
			return nil
		})
	}))
	file, err := os.ReadFile(path)
	must(t, err)
	return file[:size], root
}

// checkLoad requires that a file loads whole or gives an error, and never yields a wrong value.
func checkLoad(t *testing.T, path string, file []byte) {
	must(t, os.WriteFile(path, file, 0o600))
	l, err := load(path)
	must(t, err)
	got := contents(l.Store, "b")
	for key, value := range got {
		if value != "value "+key {
			t.Errorf("loaded %s = %q", key, value)
		}
	}
	for i := range sampleValues {
		if _, ok := got[fmt.Sprint(i)]; !ok && (l.damage == nil || !l.doubts(name{"b", fmt.Sprint(i)})) {
			t.Fatalf("value %d is lost unnoticed, with damage %v and gaps %q", i, l.damage, l.gaps)
		}
	}
}

func TestDamagedFileIsSetAside(t *testing.T) {
	sound, root := sample(t)
	page := os.Getpagesize()
	loop := slices.Clone(sound)
	binary.NativeEndian.PutUint64(loop[root*page+headerSize+childAt:], uint64(root))
	for name, c := range map[string]struct {
		file    []byte
		rescued int
	}{
		"empty":     {nil, 0},
		"garbage":   {bytes.Repeat([]byte("garbage"), 5000), 0},
		"truncated": {sound[:3*page], 0},
		"page loop": {loop, sampleValues},
		"one value": {bytes.Replace(sound, []byte("value 123"), []byte("value 124"), 1), sampleValues - 1},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			path := filepath.Join(dir, fileName)
			must(t, os.WriteFile(path, c.file, 0o600))
			must(t, os.WriteFile(path+".damaged-1", []byte("earlier"), 0o600))
			s := open(t, dir, Options{})
			if got := len(contents(s, "b")); s.Damage() == nil || got != c.rescued {
				t.Errorf("rescued %d values, damage: %v", got, s.Damage())
			}
			if aside, err := os.ReadFile(path + ".damaged-2"); err != nil || !bytes.Equal(aside, c.file) {
				t.Errorf("the file was not kept as it was: %v", err)
			}
			must(t, s.Put("b", "new", nil))
			must(t, s.Close())
			expectOnDisk(t, dir, contents(s, "b"))
		})
	}
}

func TestFlippedBytesAndCuts(t *testing.T) {
	sound, _ := sample(t)
	path, page := filepath.Join(t.TempDir(), fileName), os.Getpagesize()
	random := rand.New(rand.NewPCG(1, 2))
	for range 1500 {
		file := slices.Clone(sound)
		// The start of a page holds its structure.
		file[random.IntN(len(file)/page)*page+random.IntN(16<<random.IntN(9))] ^= byte(1 + random.IntN(255))
		checkLoad(t, path, file)
	}
	for size := 0; size < len(sound); size += page / 4 {
		checkLoad(t, path, sound[:size])
	}
}

func TestOneDamagedHeaderLosesNothing(t *testing.T) {
	for header := range 2 {
		dir := t.TempDir()
		s := open(t, dir, Options{})
		must(t, errors.Join(s.Put("b", "code", []byte("unused")), saved(s), s.Put("b", "code", []byte("used")), s.Close()))
		path := filepath.Join(dir, fileName)
		file, err := os.ReadFile(path)
		must(t, err)
		file[header*os.Getpagesize()+2*headerSize] ^= 0xff
		must(t, os.WriteFile(path, file, 0o600))
		expectOnDisk(t, dir, map[string]string{"code": "used"})
	}
}

// FuzzLoad overwrites a part of a sound file.
func FuzzLoad(f *testing.F) {
	sound, root := sample(f)
	path := filepath.Join(f.TempDir(), fileName)
	f.Add(uint(root*os.Getpagesize()+flagsAt), []byte{0xff, 0xff, 0xff, 0xff})
	f.Fuzz(func(t *testing.T, offset uint, patch []byte) {
		file := slices.Clone(sound)
		copy(file[offset%uint(len(file)):], patch)
		checkLoad(t, path, file)
	})
}

func TestNewerFileIsLeftAlone(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, fileName)
	must(t, withDB(path, func(db *bolt.DB) error {
		return db.Update(func(tx *bolt.Tx) error {
			meta, err := tx.CreateBucket(metaBucket)
			must(t, err)
			return meta.Put(versionKey, seal(versionKey, "2"))
		})
	}))
	before, err := os.ReadFile(path)
	must(t, err)
	for range 2 { // the first refusal must not keep the lock
		if _, err := Open(dir, Options{}); !errors.Is(err, ErrNewer) {
			t.Errorf("got %v", err)
		}
	}
	if after, _ := os.ReadFile(path); !bytes.Equal(before, after) {
		t.Error("the file was changed")
	}
}
