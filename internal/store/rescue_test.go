package store

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"
)

const spentKey = "spent 123456"

// worn returns the folder of a station that has changed and deleted values over many saves, and what "b" holds in the end.
func worn(t *testing.T, muted bool) (dir string, want map[string]string) {
	dir = t.TempDir()
	s, random := open(t, dir, Options{}), rand.New(rand.NewPCG(5, 6))
	for round := range 6 {
		for range 150 {
			key := fmt.Sprint(random.IntN(300))
			if random.IntN(5) == 0 {
				s.Delete("b", key)
			} else {
				must(t, s.Put("b", key, fmt.Appendf(nil, "<%s in round %d>%s", key, round, strings.Repeat(".", 60))))
			}
		}
		must(t, s.Put("large", "value", bytes.Repeat([]byte{byte('a' + round)}, 10_000)))
		must(t, s.Put(codes.bucket, spentKey, fmt.Append(nil, round)))
		if s.Delete(MuteBucket, "vhf"); (round == 5) == muted {
			must(t, s.Put(MuteBucket, "vhf", []byte{1}))
		}
		must(t, saved(s))
	}
	must(t, s.Close())
	return dir, contents(s, "b")
}

func readFile(t *testing.T, path ...string) []byte {
	data, err := os.ReadFile(filepath.Join(path...))
	must(t, err)
	return data
}

// readHarmed reads the folder as it would be with this state file.
func readHarmed(t *testing.T, dir string, data []byte) *Store {
	must(t, os.WriteFile(filepath.Join(dir, fileName), data, 0o600))
	s, err := (&file{dir: dir}).read()
	must(t, err)
	return s
}

func has(s *Store, n name) bool {
	_, ok := s.Get(n.bucket, n.key)
	return ok
}

// checkVital requires the latest mutes and codes, or with mayBeLost the mark of their loss.
func checkVital(t *testing.T, s *Store, muted, mayBeLost bool) {
	t.Helper()
	if spent, _ := s.Get(codes.bucket, spentKey); has(s, codesLost) && !mayBeLost || !has(s, codesLost) && string(spent) != "5" {
		t.Errorf("the codes are those of round %q: %v", spent, s.Damage())
	}
	if has(s, mutesLost) && !mayBeLost || !has(s, mutesLost) && has(s, name{MuteBucket, "vhf"}) != muted {
		t.Errorf("the mutes are %q: %v", contents(s, MuteBucket), s.Damage())
	}
}

func TestABadPageLosesOnlyItsValues(t *testing.T) {
	for _, spare := range []bool{true, false} {
		dir, want := worn(t, spare)
		sound, size, losses := readFile(t, dir, fileName), os.Getpagesize(), 0
		if !spare {
			must(t, os.Remove(filepath.Join(dir, spareName)))
		}
		for at := 0; at < len(sound); at += size {
			for _, fill := range []byte{0, 0xff} {
				file := slices.Clone(sound)
				copy(file[at:], bytes.Repeat([]byte{fill}, size))
				s := readHarmed(t, dir, file)
				got := contents(s, "b")
				maps.DeleteFunc(got, func(key, value string) bool { return want[key] == value })
				if len(got) > 0 {
					t.Errorf("page %d: old values are back: %.30q", at/size, got)
				}
				for key, value := range want {
					// A leaf that has run over goes with its first page.
					onPage := bytes.Contains(sound[at:at+size], append(name{"b", key}.encode(), seal(name{"b", key}.encode(), value)...))
					if !has(s, name{"b", key}) {
						if losses++; s.Damage() == nil || !onPage && !runsOver(sound[at:]) {
							t.Fatalf("page %d: %s is lost: %v", at/size, key, s.Damage())
						}
					}
				}
				checkVital(t, s, spare, !spare)
			}
		}
		if losses < len(want) {
			t.Errorf("only %d values were ever hit", losses)
		}
	}
}

func runsOver(p page) bool { return p.is(leafPage) && p.span() > 1 }

func TestACutFileKeepsWhatIsBeforeTheCut(t *testing.T) {
	dir, want := worn(t, true)
	sound, size := readFile(t, dir, fileName), os.Getpagesize()
	for end := 0; end < len(sound); end += size / 2 {
		s := readHarmed(t, dir, sound[:end])
		got := contents(s, "b")
		for key, value := range want {
			if (got[key] == value) != bytes.Contains(sound[:end], []byte(value)) {
				t.Fatalf("cut at %d: %s is %q", end, key, got[key])
			}
			delete(got, key)
		}
		if len(got) > 0 {
			t.Errorf("cut at %d: deleted values are back: %.30q", end, got)
		}
		checkVital(t, s, true, false)
	}
}

// Version 0.1.0 left old values on the free pages, and wrote neither a sum nor a second copy.
func TestOldValuesOnFreePagesDoNotComeBackUnnoticed(t *testing.T) {
	// The page of a deleted value is sometimes used again at once, so several values are tried.
	for place := range 30 {
		if warningsAfterDeleting(t, place) > 0 {
			return
		}
	}
	t.Error("no free page held a deleted value")
}

// warningsAfterDeleting deletes one value as 0.1.0 did, damages each page in turn, and counts how often the value is back with a warning.
func warningsAfterDeleting(t *testing.T, place int) (warned int) {
	dir, want := worn(t, false)
	path := filepath.Join(dir, fileName)
	must(t, os.Remove(filepath.Join(dir, spareName)))
	l, err := load(path)
	must(t, err)
	change := batch{total: l.batch(nil, true).total - 1, records: []record{{name: name{bucket: "b"}, deleted: true}}}
	change.records[0].key = slices.Sorted(maps.Keys(want))[place*7%len(want)]
	must(t, withDB(path, func(db *bolt.DB) error {
		must(t, db.Update(change.apply))
		must(t, db.Update(func(tx *bolt.Tx) error { return tx.Bucket(metaBucket).Delete(sumKey) }))
		return db.Update(func(*bolt.Tx) error { return nil })
	}))
	sound, size := readFile(t, path), os.Getpagesize()
	for at := 0; at < len(sound); at += size {
		for _, heads := range []int{0, 2} {
			file := slices.Clone(sound)
			clear(file[at : at+size])
			clear(file[:heads*size])
			s := readHarmed(t, dir, file)
			if _, back := contents(s, "b")[change.records[0].key]; back {
				if warned++; heads == 0 || !strings.Contains(fmt.Sprint(s.Damage()), "older or deleted") {
					t.Fatalf("page %d, %d heads lost: a deleted value is back: %v", at/size, heads, s.Damage())
				}
			}
			checkVital(t, s, false, true)
		}
	}
	return warned
}

func TestVitalValuesOutlastTheFile(t *testing.T) {
	for what, harm := range map[string]func(path string, old []byte) error{
		"missing": func(path string, _ []byte) error { return os.Remove(path) },
		"garbage": func(path string, _ []byte) error { return os.WriteFile(path, []byte("garbage"), 0o600) },
		"older":   func(path string, old []byte) error { return os.WriteFile(path, old, 0o600) },
	} {
		t.Run(what, func(t *testing.T) {
			dir := t.TempDir()
			s := open(t, dir, Options{})
			must(t, s.Put(codes.bucket, spentKey, []byte("4")))
			must(t, saved(s))
			old := readFile(t, dir, fileName)
			must(t, s.Apply([]Write{{codes.bucket, spentKey, []byte("5")}, {MuteBucket, "vhf", []byte{1}}}))
			must(t, s.Close())
			must(t, harm(filepath.Join(dir, fileName), old))
			for _, reported := range []bool{true, false} {
				s = open(t, dir, Options{})
				if checkVital(t, s, true, false); (s.Damage() != nil) != reported {
					t.Errorf("damage: %v", s.Damage())
				}
				must(t, s.Close())
			}
		})
	}
}

func TestLosingBothCopiesFailsSafe(t *testing.T) {
	dir, _ := worn(t, false)
	for _, file := range []string{fileName, spareName} {
		must(t, os.Truncate(filepath.Join(dir, file), 10))
	}
	must(t, open(t, dir, Options{}).Close()) // the marks outlast a run that does not act on them
	s := open(t, dir, Options{})
	s.MuteIfUnknown([]string{"vhf", "uhf"})
	if len(contents(s, MuteBucket)) != 2 || has(s, mutesLost) || !has(s, codesLost) {
		t.Errorf("the store holds %v", s.Parts())
	}
	if files := s.Trouble().DamagedFiles; !slices.Equal(files, []string{"state.db.damaged-1"}) {
		t.Errorf("set aside: %q", files)
	}
	must(t, s.Close())
}

func FuzzSpare(f *testing.F) {
	f.Add(`[{"Bucket":"bXV0ZWQ=","Key":"dmhm","Value":"AQ=="}]`)
	f.Fuzz(func(t *testing.T, body string) {
		if _, err := parseSpare(spareHeading([]byte(body)) + "\n" + body + " "); err == nil {
			t.Error("a changed copy was taken")
		}
		if s, err := parseSpare(spareHeading([]byte(body)) + "\n" + body); (s == nil) == (err == nil) {
			t.Errorf("got %v and %v", s, err)
		}
	})
}
