package textfile

import (
	"strings"
	"testing"
)

func TestGuess(t *testing.T) {
	const western, central = "cp437 cp850 windows-1252", "cp852 windows-1250 latin-2"
	const cyrillic = "windows-1251 cp866 koi8-r iso-8859-5"
	for text, pages := range map[string]string{
		"Grüße aus Köln":            western + " " + central,
		"N0ABC;Jürgen":              western,
		"N0ABC;MÜLLER":              western,
		"Répéteur situé à Besançon": western,
		"Estación de montaña":       western,
		"Hälsningar från Göteborg":  western,
		"Digipeater città di Forlì": western,
		"12°C":                      western,
		"Søren på Ærø":              "cp850 windows-1252",
		"Estação de São João":       "cp850 windows-1252",
		"“It’s up” – 5 €":           "windows-1252",
		"╔════╗\n║ ok ║\n╚════╝":                "cp437",
		"Převaděč na Sněžce, přeji hezký den":   central,
		"Łódź, Gdańsk, Świętokrzyskie":          central,
		"Győr, üdvözlünk a hegyről":             central,
		"Kovačić, Varaždin":                     central,
		"Košice, Ľubovňa":                       central,
		"Spotkania w piątki o 18":               central,
		"Przekaźnik na Śnieżce":                 central,
		"Ретранслятор на горе, частота 144.800": cyrillic,
		"Добро пожаловать":                      cyrillic,
		"N0ABC;Иван;Москва":                     cyrillic,
		"ВСТРЕЧА В СУББОТУ":                     cyrillic,
		"Зустріч у Києві щосуботи":              "windows-1251 koi8-u iso-8859-5",
		"Добре дошли в София":                   cyrillic,
	} {
		for _, name := range strings.Fields(pages) {
			page, _ := lookup(squeeze(name))
			if got, detected, err := Text([]byte(encode(t, page.table, text)), ""); got != text || err != nil {
				t.Errorf("%s in %s: got %s as %s, %v", text, name, got, detected, err)
			}
		}
	}
}

func TestNamedEncoding(t *testing.T) {
	for _, c := range [][4]string{ // data, name, text, detected
		{"\xe8\r\n", "Windows_1250", "č\n", "windows-1250"},
		{"\xe8", "ISO-8859-1", "è", "latin-1"},
		{"č", "cp852", "č", "utf-8"},
		{"\xff\xfe\x0d\x01", "437", "č", "utf-16le"},
		{"Grüße, Köln, Caf\xe9", "", "Grüße, Köln, Café", "windows-1252"},
		{"Köln\nM\xfcnchen", "", "Köln\nMünchen", "windows-1252"},
	} {
		if text, detected, err := Text([]byte(c[0]), c[1]); text != c[2] || detected != c[3] || err != nil {
			t.Errorf("%q: got %q, %s, %v", c, text, detected, err)
		}
	}
	for name, want := range map[string]string{"cp853": `did you mean "cp850"?`, "UTF-8": "line 2 is not valid UTF-8"} {
		if _, _, err := Text([]byte("a\n\xfc"), name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
