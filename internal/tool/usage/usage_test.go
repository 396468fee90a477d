package usage

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/alecthomas/kong"

	"digid/internal/test/testenv"
)

func model() *kong.Application {
	var line struct {
		Send struct {
			Config string   `short:"c" default:"a.toml" placeholder:"FILE" help:"Such as C:\\new\\a.toml."`
			Tone   string   `enum:"mark,space" default:"mark" help:".SH is no request here."`
			Count  int      `help:"'Tis a number."`
			Quiet  bool     `short:"q" help:"Say less."`
			Secret bool     `hidden:""`
			Mode   string   `arg:"" enum:"am,fm" help:"The mode."`
			Files  []string `arg:"" optional:""`
		} `cmd:"" help:"Send it."`
		Stop   struct{} `cmd:"" help:"Stop it."`
		Secret struct{} `cmd:"" hidden:""`
	}
	return kong.Must(&line, kong.Name("radio"), kong.Description("Works a radio. Try it.")).Model
}

func TestComplete(t *testing.T) {
	for line, want := range map[string]string{
		"":                      "send stop",
		"se":                    "send",
		"nonsense ":             "",
		"--":                    "--help",
		"stop ":                 "--help",
		"stop x":                "",
		"send -":                "--help --config --tone --count --quiet",
		"send --co":             "--config --count",
		"send --tone ":          "mark space",
		"send --tone=s":         "space",
		"send --nonsense=":      "",
		"send --count ":         "",
		"send -c ":              ":files",
		"send --config=":        ":files",
		"send -q ":              "am fm",
		"send -c stop f":        "fm",
		"send --config=stop f":  "fm",
		"send am ":              ":files",
		"send am one two ":      ":files",
		"send am -- --tone --t": ":files",
	} {
		var got []string
		for answer := range strings.Lines(Complete(model(), strings.Split(line, " "))) {
			got = append(got, strings.Fields(answer)[0])
		}
		if strings.Join(got, " ") != want {
			t.Errorf("after %q it offers %q, not %q", line, got, want)
		}
	}
	if got := Complete(model(), nil); got != "send\tSend it.\nstop\tStop it.\n" {
		t.Errorf("with no words it offers %q", got)
	}
}

func TestManualReadsAsTheHelpDoes(t *testing.T) {
	groff := exec.Command(testenv.Program(t, "groff", "groff-base"), "-man", "-ww", "-Tascii", "-P-cbou", "-rLL=200n")
	groff.Stdin = strings.NewReader(Manual(model(), "1.2.3"))
	var warnings strings.Builder
	groff.Stderr = &warnings
	page, err := groff.Output()
	if err != nil || warnings.Len() > 0 {
		t.Fatalf("groff: %v %s", err, &warnings)
	}
	for _, want := range []string{
		"radio - Works a radio\n", "radio 1.2.3", "radio send <mode>", "-c, --config=FILE", `Such as C:\new\a.toml. Default: a.toml.`,
		".SH is no request here.", "'Tis a number.", "The mode.", "Stop it.", "EXIT STATUS",
	} {
		if !strings.Contains(string(page), want) {
			t.Errorf("%q is not in:\n%s", want, page)
		}
	}
	if strings.Contains(string(page), "secret") {
		t.Errorf("something hidden is in:\n%s", page)
	}
}
