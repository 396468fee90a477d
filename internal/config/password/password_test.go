package password

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// known is the hash of "correct horse", as Python's hashlib.pbkdf2_hmac gives it.
const known = "pbkdf2-sha256:1000:000102030405060708090a0b0c0d0e0f:c914cc4f06cc6e8f46d157e3a1b5aa7abceebb17bb0444cd4c4ac16ca2ae9864"

func TestTheFileIsReadAsPeopleSaveIt(t *testing.T) {
	utf16 := "\xff\xfe" + strings.Join(strings.Split(known+"\r\n", ""), "\x00") + "\x00"
	for _, text := range []string{known, known + "\r\n", "\ufeff" + known, "\n " + known + " \n\n", utf16} {
		if h, err := Parse([]byte(text)); err != nil || !h.Matches("correct horse") || h.Matches("correct horse ") || h.Matches("") {
			t.Errorf("%q gave %v", text, err)
		}
	}
}

func TestABadFileIsRefusedAndNotQuoted(t *testing.T) {
	for _, text := range []string{
		"", "my secret", known[:len(known)-2], known + "\n" + known, known + strings.Repeat(" ", maxFile),
		strings.Replace(known, ":1000:", ":999:", 1), strings.Replace(known, ":1000:", ":99999999999:", 1),
	} {
		if _, err := Parse([]byte(text)); err == nil || strings.Contains(err.Error(), "secret") {
			t.Errorf("%.200q gave %v", text, err)
		}
	}
}

func TestANewPasswordIsCheckedSaltedAndPrivate(t *testing.T) {
	for _, weak := range []string{"", "sévén77", "two\nlines here", "caf\xe9 au lait", strings.Repeat("x", MaxLength+1)} {
		if _, err := New(weak); err == nil {
			t.Errorf("%q was taken", weak)
		}
	}
	h, _ := hash("correct horse", minRounds)
	if again, _ := hash("correct horse", minRounds); h.key == again.key || h.Tag() == again.Tag() {
		t.Error("the same password gave the same hash")
	}
	path := filepath.Join(t.TempDir(), FileName)
	if err := h.Write(path); err != nil {
		t.Fatal(err)
	}
	if info, err := os.Stat(path); err != nil || info.Mode() != 0o600 && runtime.GOOS != "windows" {
		t.Errorf("%v, %v", info, err)
	}
}

func TestEveryHashIsReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		word := rapid.String().Draw(t, "password")
		h, _ := hash(word, minRounds)
		if read, err := Parse([]byte(h.line())); err != nil || !read.Matches(word) || read.Matches(word+"x") {
			t.Fatalf("%q gave %v", h.line(), err)
		}
	})
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(known))
	f.Add([]byte("pbkdf2-sha256:+1000::"))
	f.Fuzz(func(t *testing.T, data []byte) {
		h, err := Parse(data)
		if err != nil {
			return
		}
		if again, err := Parse([]byte(h.line())); err != nil || *again != *h || h.rounds > maxRounds {
			t.Errorf("%q became %q", data, h.line())
		}
	})
}
