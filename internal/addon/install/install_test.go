package install

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"
	"pgregory.net/rapid"

	"digid/internal/station"
	"digid/internal/test/stationtest"
)

func hello(word string) map[string]string {
	return map[string]string{
		"init.lua":     `digi.options { n = 1 } local word = require "lib.word" digi.query("hi", function() return word .. digi.read("mark.txt") end)`,
		"lib/word.lua": `return "` + word + `"`,
		"mark.txt":     "!",
		"tests/hi.txt": "0 rx vhf N0ABC>APRS::N0DIG-1  :hi\n0 tx vhf N0DIG-1>APZDGD::N0ABC    :" + word + "!{<*>\n",
	}
}

func with(all map[string]string, name, text string) map[string]string {
	all = maps.Clone(all)
	all[name] = text
	return all
}

type site struct {
	t   *testing.T
	dir string
	out bytes.Buffer
}

func newSite(t *testing.T, configuration string) *site {
	return &site{t: t, dir: stationtest.Folder(t, map[string]string{"digid.toml": configuration})}
}

func (s *site) station() Station { return Station{stationtest.Load(s.t, s.dir), &s.out} }

func (s *site) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

// contents returns every file of the station, also the hidden ones.
func (s *site) contents() map[string]string {
	all := map[string]string{}
	s.must(fs.WalkDir(os.DirFS(s.dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if data, _ := os.ReadFile(filepath.Join(s.dir, name)); err == nil && name != "addons" {
			all[name] = string(data)
		}
		return err
	}))
	return all
}

func (s *site) refuses(part string, do func(Station) error) {
	s.t.Helper()
	before := s.contents()
	if err := do(s.station()); err == nil || !strings.Contains(err.Error(), part) || !maps.Equal(before, s.contents()) {
		s.t.Errorf("want %q and no change, got %v", part, err)
	}
}

func (s *site) answers(text string) {
	s.t.Helper()
	stationtest.Expect(s.t, s.dir, "0 console ask hi\n0 shows "+text+"\n")
}

func zipped(t *testing.T, name, prefix string, all map[string]string) string {
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	for name, text := range all {
		f, _ := w.Create(prefix + name)
		_, _ = f.Write([]byte(text))
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return filepath.Join(stationtest.Folder(t, map[string]string{name: data.String()}), name)
}

func TestAddAndRemoveLeaveTheConfigurationAsItWas(t *testing.T) {
	utf16 := "\xff\xfe"
	for _, c := range []byte(stationtest.OnePort) {
		utf16 += string([]byte{c, 0})
	}
	for _, configuration := range []string{stationtest.OnePort, "\ufeff" + strings.ReplaceAll(stationtest.OnePort, "\n", "\r\n") + "# K\xf6ln\r\n", utf16} {
		s := newSite(t, configuration)
		before := s.contents()
		s.must(s.station().Add(zipped(t, "digid-hello-main (1).zip", "top/hello/", with(with(hello("Hi"), "tests/Thumbs.db", "\xd0"), ".git/config", "")), "", nil))
		if s.answers("Hi!"); !strings.Contains(s.out.String(), "station's rights") || exists(filepath.Join(s.dir, "addons/hello/.git")) {
			t.Errorf("it said %q", &s.out)
		}
		if s.must(s.station().Remove("hello", false)); !maps.Equal(before, s.contents()) {
			t.Errorf("left %q", s.contents())
		}
	}
}

func TestABadAddonChangesNothing(t *testing.T) {
	s, good := newSite(t, stationtest.OnePort), hello("Hi")
	linked := stationtest.Folder(t, good)
	s.must(os.Symlink(filepath.Join(s.dir, "digid.toml"), filepath.Join(linked, "secret")))
	for source, part := range map[string]string{
		stationtest.Folder(t, with(good, "mark.txt", "?")):                              "fails its own tests",
		stationtest.Folder(t, with(good, "addon.toml", `needs = "99.0"`)):               "needs digid 99.0",
		stationtest.Folder(t, map[string]string{"init.lua": "digi.quary()"}):            "init.lua:1",
		stationtest.Folder(t, map[string]string{"init.lua": `digi.port_list("vhf")`}):   `no port "vhf"`,
		stationtest.Folder(t, map[string]string{"main.lua": ""}):                        "has no init.lua",
		zipped(t, "a.zip", "", with(good, "../../escape.lua", "")):                      "outside the add-on's folder",
		zipped(t, "b.zip", "", with(good, "bomb", strings.Repeat("0", maxBytes+1))):     "larger than 32 MB",
		filepath.Join(stationtest.Folder(t, map[string]string{"c.zip": "no"}), "c.zip"): "no folder, script or zip file",
		linked:                          "is a link",
		filepath.Join(s.dir, "missing"): "no such folder or file",
		"file://" + s.dir + "/none.git": "git could not fetch it",
	} {
		s.refuses(part, func(s Station) error { return s.Add(source, "hello", nil) })
	}
	source := stationtest.Folder(t, good)
	s.refuses("cannot be an add-on's name", func(s Station) error { return s.Add(source, "../up", nil) })
	s.refuses(`unknown option "m"`, func(s Station) error { return s.Add(source, "hello", []string{"m=2"}) })
	s.refuses("no folder addons/..", func(s Station) error { return s.Remove("..", true) })
	s.refuses("built-in", func(s Station) error { return s.New("queries") })
	s.refuses("but Init.lua.txt", func(s Station) error {
		return s.Add(zipped(t, "d.zip", "", map[string]string{"Init.lua.txt": ""}), "", nil)
	})
	s.refuses("built-in", func(s Station) error { return s.Add(zipped(t, "time.zip", "", good), "", nil) })
}

func TestLocalEditsAreNotLostUnasked(t *testing.T) {
	s, source := newSite(t, stationtest.OnePort+"[addons.hello]\nenabled = false\nn = 5\n"), stationtest.Folder(t, hello("Hi"))
	s.must(s.station().Add(source, "hello", []string{"n=2"}))
	s.refuses("has an add-on hello already", func(s Station) error { return s.Add(source, "hello", nil) })
	for name, text := range map[string]string{"notes.txt": "mine", "mark.txt": "!!", ".git/HEAD": "mine"} {
		stationtest.Write(t, s.dir, "addons/hello/"+name, text)
	}
	publish := func(all map[string]string) {
		for name, text := range all {
			stationtest.Write(t, source, name, text)
		}
	}
	publish(hello("Ho"))
	s.must(s.station().Update("hello", "", false))
	s.answers("Ho!!")

	stationtest.Write(t, s.dir, "addons/hello/lib/word.lua", `return "Mine"`)
	publish(hello("Hey"))
	s.refuses("you have changed lib/word.lua;", func(s Station) error { return s.Update("hello", "", false) })
	s.must(s.station().Update("hello", "", true))
	s.answers("Hey!!")
	s.must(s.station().Update("hello", "", false))
	if want := "your lib/word.lua is overwritten\nyour mark.txt is kept\nyour notes.txt is kept\nhello is updated\n"; !strings.Contains(s.out.String(), want) ||
		!strings.HasSuffix(s.out.String(), "hello was up to date\n") {
		t.Errorf("it said %s", &s.out)
	}
	s.refuses("changed mark.txt, notes.txt, .git;", func(s Station) error { return s.Remove("hello", false) })
	if s.must(s.station().Remove("hello", true)); !strings.HasSuffix(s.contents()["digid.toml"], "# [addons.hello]\n# n = 2\n# n = 5\n") {
		t.Errorf("left %q", s.contents())
	}
}

func TestATypeOfPortIsAnAddon(t *testing.T) {
	s := newSite(t, stationtest.OnePort)
	s.must(s.station().Add(stationtest.Folder(t, map[string]string{"port.lua": "return { receive = tostring }"}), "pager", nil))
	stationtest.Write(t, s.dir, "digid.toml", s.contents()["digid.toml"]+"[ports.beep]\ntype = 'pager'\ncommand = 'cat'\n")
	s.refuses("port beep is of its type", func(s Station) error { return s.Remove("pager", false) })
}

func TestATypeOfPortIsLoadedBeforeItIsInstalled(t *testing.T) {
	s := newSite(t, stationtest.OnePort)
	add := func(script string) func(Station) error {
		return func(s Station) error {
			return s.Add(stationtest.Folder(t, map[string]string{"port.lua": script}), "pager", nil)
		}
	}
	s.refuses("addons/pager/port.lua:2", add("return {\n receive = = }"))
	s.refuses(`has no option "recieve"`, add("return { recieve = tostring }"))
	s.must(add(`digi.options({}, { required = { tag = "string" } }) return { receive = tostring }`)(s.station()))
	if !strings.Contains(s.out.String(), "needs options") {
		t.Errorf("it said %q", &s.out)
	}
}

func TestNewListAndShow(t *testing.T) {
	s := newSite(t, stationtest.OnePort+"[addons.sysop]\nsecret = 'MFRGGZDFMZTWQ2LKNNWG23TPOBYXE43U'\n")
	s.must(s.station().New("club"))
	if _, warnings, err := station.Check(s.dir); err != nil || len(warnings) > 0 {
		t.Error(warnings, err)
	}
	s.must(s.station().List())
	s.must(s.station().Show("time"))
	for _, part := range []string{
		"club (on; addons/club/ 0.1.0)\n    ?club greets whoever asks.\n    options: greeting = \"Hello\"\n",
		"time (off; built in)", "secret (set)", `digi.query("time|`,
	} {
		if !strings.Contains(s.out.String(), part) || strings.Contains(s.out.String(), "MFRGG") {
			t.Errorf("no %q, or the secret, in %s", part, &s.out)
		}
	}
	stationtest.Write(t, s.dir, "addons/club/init.lua", "")
	if _, _, err := station.Check(s.dir); err == nil || !strings.Contains(err.Error(), "addons/club/tests/greeting.txt: failed") {
		t.Errorf("the add-on's test is no gate: %v", err)
	}
}

func TestAnyTextCanBeSetAsAnOption(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := "x" + rapid.StringMatching(`[ -~À-ž]{0,20}`).Draw(t, "text")
		lines, err := optionLines([]string{"key=" + text})
		var got struct{ Key string }
		if err != nil || toml.Unmarshal([]byte(lines[0]), &got) != nil || got.Key != text {
			t.Fatalf("%v, %q", err, lines)
		}
	})
}

func FuzzZip(f *testing.F) {
	f.Add([]byte("PK\x05\x06" + strings.Repeat("\x00", 18)))
	f.Fuzz(func(t *testing.T, data []byte) {
		all, _ := fetch(filepath.Join(stationtest.Folder(t, map[string]string{"a.zip": string(data)}), "a.zip"))
		for name := range all {
			if !filepath.IsLocal(name) {
				t.Errorf("%q was taken", name)
			}
		}
	})
}
