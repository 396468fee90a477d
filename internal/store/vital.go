package store

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"digid/internal/text/atomicfile"
)

// Two kinds of value are vital: without them a muted transmitter comes on, and a code that
// everybody has heard works again. They have a second copy, and never go back in time.
const (
	// MuteBucket has a key for each muted port.
	MuteBucket = "muted"
	// ownBucket is the store's own.
	ownBucket = "state"

	spareName = "vital.copy"
	maxSpare  = 4 << 20
	luaTrue   = "t"
)

var (
	// These are the starts of names.
	mutes = name{MuteBucket, ""}
	codes = name{"addon/sysop", "spent "}
	own   = name{ownBucket, ""}

	// identity tells one station's state from another's, and serial counts the changes of its vital values.
	identity = name{ownBucket, "identity"}
	serial   = name{ownBucket, "serial"}

	// The marks of a loss stay until the station and digi.sysop.codes have acted on them.
	mutesLost = name{ownBucket, "mutes lost"}
	codesLost = name{codes.bucket, codes.key + "unknown"}
)

func (n name) within(start name) bool {
	return n.bucket == start.bucket && strings.HasPrefix(n.key, start.key)
}

// records returns the values whose names start like one of these, in order. The caller holds the lock.
func (s *Store) records(starts ...name) (list []record) {
	for _, start := range starts {
		if b := s.buckets[start.bucket]; b != nil {
			for key, value := range b.values {
				if n := (name{start.bucket, key}); n.within(start) {
					list = append(list, record{name: n, value: value})
				}
			}
		}
	}
	slices.SortFunc(list, compareRecords)
	return list
}

func (s *Store) vital() []record { return s.records(mutes, codes, own) }

func (s *Store) serial() int {
	text, _ := s.get(serial)
	n, _ := strconv.Atoi(text)
	return n
}

func (s *Store) identify() {
	if _, ok := s.get(identity); !ok {
		s.put(identity, rand.Text())
	}
}

func (s *Store) sameStation(other *Store) bool {
	a, ok := s.get(identity)
	b, _ := other.get(identity)
	return ok && a == b
}

// MuteIfUnknown mutes ports if it is no longer known which were muted.
func (s *Store) MuteIfUnknown(ports []string) {
	if _, lost := s.Get(mutesLost.bucket, mutesLost.key); lost {
		writes := []Write{{Bucket: mutesLost.bucket, Key: mutesLost.key}}
		for _, port := range ports {
			writes = append(writes, Write{MuteBucket, port, []byte{1}})
		}
		_ = s.Apply(writes) // it fails only once the store is closed
		s.Sync(nil)
	}
}

const (
	codesLostText = "it is not known which one-time codes are used, so none of the list works until the console's !unlock names the next"
	mutesLostText = "it is not known which ports were muted, so every radio is muted until the console's unmute"
)

// takeVital puts the vital values of present in the place of those of s, which is older or from elsewhere.
// The mutes of both hold. It reports whether s knew of used codes that present may not know.
func (s *Store) takeVital(present *Store) (unknownCodes bool) {
	unknownCodes = !s.sameStation(present) && len(s.records(codes)) > 0
	for _, n := range []name{codesLost, identity, serial} {
		s.remove(n)
	}
	for _, r := range present.vital() {
		s.put(r.name, r.value)
	}
	if unknownCodes {
		s.put(codesLost, luaTrue)
	}
	return unknownCodes
}

// secure makes sure of the vital values, with the help of their second copy if there is one. It returns what it did.
func (l *loaded) secure(spare *Store, spareErr error) (notes []string) {
	const taken = "the mutes and the used one-time codes are taken from " + spareName
	switch {
	case spare == nil:
		if l.doubts(codes) {
			l.put(codesLost, luaTrue)
			notes = append(notes, codesLostText)
		}
		if l.foreign && errors.Is(spareErr, fs.ErrNotExist) {
			return append(notes, "nothing shows that a port was muted, so none is")
		} else if l.doubts(mutes) {
			l.put(mutesLost, "")
			notes = append(notes, mutesLostText)
		}
		return notes
	case l.damage == nil && !l.sameStation(spare):
		if notes = []string{taken}; l.takeVital(spare) {
			notes = append(notes, codesLostText)
		}
		return notes
	case l.doubts(mutes) || l.doubts(codes) || l.doubts(own) || l.serial() < spare.serial():
		for _, r := range l.vital() {
			l.remove(r.name)
		}
		l.takeVital(spare)
		return []string{taken}
	}
	return nil
}

// The second copy is a line with the CRC-32 of the rest, and then a JSON list of these.
type spareRecord struct{ Bucket, Key, Value []byte }

func spareHeading(body []byte) string { return fmt.Sprintf("%08x", crc32.ChecksumIEEE(body)) }

func writeSpare(dir string, records []record) error {
	var list []spareRecord
	for _, r := range records {
		list = append(list, spareRecord{[]byte(r.bucket), []byte(r.key), []byte(r.value)})
	}
	body, err := json.Marshal(list)
	if err == nil {
		err = atomicfile.Write(filepath.Join(dir, spareName), append([]byte(spareHeading(body)+"\n"), body...))
	}
	return cmp.Or(err, syncFolder(dir))
}

func readSpare(dir string) (*Store, error) {
	file, err := os.OpenFile(filepath.Join(dir, spareName), os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	data, err := io.ReadAll(io.LimitReader(file, maxSpare))
	if err != nil {
		return nil, err
	}
	return parseSpare(string(data))
}

func parseSpare(text string) (*Store, error) {
	var list []spareRecord
	heading, body, _ := strings.Cut(text, "\n")
	if heading != spareHeading([]byte(body)) || json.Unmarshal([]byte(body), &list) != nil {
		return nil, errors.New(spareName + " is damaged")
	}
	s := Memory()
	for _, r := range list {
		s.put(name{string(r.Bucket), string(r.Key)}, string(r.Value))
	}
	return s, nil
}
