package install

import (
	"fmt"
	"strings"

	"digid/internal/addon"
	"digid/internal/version"
)

var template = map[string]string{
	addon.MainFile: `-- ?NAME greets whoever asks.

local options = digi.options { greeting = "Hello" }

digi.query("NAME", function(q)
  return options.greeting .. " " .. q.from
end)
`,
	addon.ManifestFile: `description = "?NAME greets whoever asks."
version = "0.1.0"
needs = "DIGID"   # the least version of digid
`,
	"tests/greeting.txt": `# This runs on the standard test station: N0DIG-1, with one port, vhf.
0 rx vhf N0ABC>APRS::N0DIG-1  :?NAME{1
0 tx vhf N0DIG-1>APZDGD::N0ABC    :ack1
0 tx vhf N0DIG-1>APZDGD::N0ABC    :Hello N0ABC{<*>
`,
}

// New writes a working add-on with a test, and turns it on.
func (s Station) New(name string) error {
	if isBuiltin(name) {
		return fmt.Errorf("%s is the name of a built-in add-on, which yours would replace; choose another name", name)
	} else if err := s.checkFree(name); err != nil {
		return err
	}
	release, _, _ := strings.Cut(version.Number, "-")
	all, fill := files{}, strings.NewReplacer("NAME", name, "DIGID", release)
	for path, text := range template {
		all[path] = file{data: []byte(fill.Replace(text))}
	}
	if err := s.change(name, all, turnOn(name, nil)); err != nil {
		return err
	}
	s.say("%s/%s/%s is written and turned on; \"digid test\" runs its test", addon.Folder, name, addon.MainFile)
	return nil
}
