package textfile

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"golang.org/x/text/encoding"
)

func encode(t testing.TB, e encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func checkBoth(t *testing.T, saved, want string) {
	t.Helper()
	if got := Normalize([]byte(saved)); got != want {
		t.Errorf("Normalize(%.60q) = %.60q, want %.60q", saved, got, want)
	}
	for _, source := range []io.Reader{strings.NewReader(saved), iotest.OneByteReader(strings.NewReader(saved))} {
		if got, err := io.ReadAll(NewReader(source)); string(got) != want || err != nil {
			t.Errorf("NewReader(%.60q) gave %.60q, %v, want %.60q", saved, got, err, want)
		}
	}
}

func TestEveryWayOfSavingGivesTheSameText(t *testing.T) {
	for _, text := range []string{"a\n", "Žofie 📻\n\nlast", "\nafter a blank line\n", "Ж\nsecond line\n", "позывной;имя\nN0ABC;Иван\n", strings.Repeat("a long file\n", 350)} {
		for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
			for _, mark := range []string{"", "\ufeff", "\ufeff\ufeff"} {
				for _, closing := range []string{"", "\x1a", "\x1a\x1a\x1a"} {
					saved := mark + strings.ReplaceAll(text, "\n", lineEnd) + closing
					checkBoth(t, saved, text)
					for _, form := range wideForms {
						checkBoth(t, encode(t, form.encoding, saved), text)
					}
				}
			}
		}
	}
}

func TestOtherBytesStay(t *testing.T) {
	for _, text := range []string{"", "x", "`\x1c\x1d\x7f\xb0\xff\n", "a\x00b and more\n", "a\x1ab\n", "ends in\x1a\n", "a \t\n", "\x00\x00\x00\x00"} {
		checkBoth(t, text, text)
	}
	checkBoth(t, "a\r\n\x1a\r\n", "a\n")
}

func TestReaderHandsOnEachLineAtOnce(t *testing.T) {
	for _, form := range []encoding.Encoding{encoding.Nop, wideForms[0].encoding, wideForms[2].encoding, wideForms[3].encoding} {
		in, out := io.Pipe()
		timer := time.AfterFunc(time.Minute, func() { in.CloseWithError(errors.New("the line was held back")) })
		reader := NewReader(in)
		for _, line := range []string{"a\n", "b\r", "c\r\n", "d\n"} {
			sent := encode(t, form, line)
			go func() { _, _ = io.WriteString(out, sent) }()
			got := make([]byte, 2)
			if _, err := io.ReadFull(reader, got); err != nil || string(got) != line[:1]+"\n" {
				t.Fatalf("%v: got %q, %v for %q", form, got, err, line)
			}
		}
		if !timer.Stop() {
			t.Fatalf("%v: a line was held back", form)
		}
	}
}

func TestReaderPassesErrorsOn(t *testing.T) {
	broken := errors.New("broken")
	got, err := io.ReadAll(NewReader(io.MultiReader(strings.NewReader("ab"), iotest.ErrReader(broken))))
	if string(got) != "ab" || !errors.Is(err, broken) {
		t.Errorf("got %q, %v", got, err)
	}
}

func FuzzNormalize(f *testing.F) {
	for _, seed := range []string{"a\r\nb\x1a", "\xff\xfea\x00\r\x00\n", "\x00\x00\x00a\x00\x00\x00\n", "gr\x81n \xf8"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text := Normalize(data)
		streamed, err := io.ReadAll(NewReader(strings.NewReader(string(data))))
		if err != nil || string(streamed) != text || strings.Contains(text, "\r") {
			t.Errorf("got %q whole, and %q, %v streamed", text, streamed, err)
		}
		if decoded, _, err := Text(data, ""); err != nil || strings.ToValidUTF8(decoded, "") != decoded {
			t.Errorf("Text gave %q, %v", decoded, err)
		}
	})
}
