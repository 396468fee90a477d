package mail

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"digid/core/aprs"
	"digid/core/ax25"
	"digid/internal/store"
)

func TestMistakesInADraftAreNamed(t *testing.T) {
	for draft, want := range map[Draft]string{
		{Text: "hi"}:                                    "no addressee",
		{To: "N0ABC-1234", Text: "hi"}:                  "up to 9",
		{To: "N0A:C", Text: "hi"}:                       "is no addressee",
		{To: "N0ABC", Text: " \n"}:                      "no text",
		{To: "N0ABC", Text: strings.Repeat("x", 68)}:    "68 characters",
		{To: "N0ABC", Text: strings.Repeat("ü", 34)}:    "68 bytes",
		{To: "N0ABC", Text: "ü{1"}:                      "character 2 is {",
		{To: "N0ABC", Text: "a|b"}:                      "character 2 is |",
		{To: "N0ABC", Text: "~"}:                        "character 1 is ~",
		{To: "N0ABC", Text: "a\r\nN0BAD>APRS:>forged"}:  "U+000D",
		{To: "N0ABC", Text: "a\u202eb"}:                 "U+202E",
		{To: "N0ABC", Text: "caf\xe9"}:                  "not UTF-8",
		{To: "N0ABC", Text: "ack12"}:                    "capital letter",
		{To: "N0ABC", Text: "PARM.Battery,Temperature"}: "telemetry",
	} {
		if _, _, err := draft.check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v gave %v, want %q", draft, err, want)
		}
	}
}

// arrivesWhole sends a draft, and reports whether it was taken. If so, it must be one packet that decodes to what was typed.
func arrivesWhole(t testing.TB, d Draft) bool {
	r := newRig(t, store.Memory(), nil)
	_, err := r.Send(d)
	if r.pass(0); err != nil {
		if len(r.sent) > 0 {
			t.Errorf("%+v gave %v, and yet %q", d, err, r.sent)
		}
		return false
	}
	if len(r.sent) != 1 {
		t.Fatalf("%+v was sent as %q", d, r.sent)
	}
	m := aprs.Decode(ax25.NewUI(ax25.Address{}, ax25.Address{}, nil, strings.TrimPrefix(r.sent[0], "vhf "))).Message
	if m == nil || !strings.EqualFold(m.Addressee, strings.TrimSpace(d.To)) || m.Text != strings.TrimSpace(d.Text) || strings.ContainsAny(m.Text, "\r\n\x00{|~") {
		t.Errorf("%+v was sent as %q", d, r.sent)
	}
	return true
}

func TestGoodTextArrivesAsItWasTyped(t *testing.T) {
	text := rapid.StringMatching(`[A-OQR0-9?<]([ -z}]{0,66}|[a-zäß語 ]{0,22})`).Filter(func(s string) bool { return !strings.Contains(s, ".") })
	rapid.Check(t, func(rt *rapid.T) {
		d := Draft{To: rapid.StringMatching(`(?i)N\d[a-c]{3}(-\d)?|BLN\d`).Draw(rt, "to"), Text: text.Draw(rt, "text")}
		if !arrivesWhole(t, d) {
			rt.Fatalf("%+v was refused", d)
		}
	})
}

func FuzzDraft(f *testing.F) {
	for _, text := range []string{"hi", "ack1", "a{1", "EQNS.0,1,0", "\xff", "?time }", strings.Repeat("x", MaxText)} {
		f.Add("n0abc-9", text)
		f.Add("NWS-WARN", text)
	}
	f.Fuzz(func(t *testing.T, to, text string) { arrivesWhole(t, Draft{To: to, Text: text}) })
}
