package e2e

import (
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/pquerna/otp"
	"github.com/pquerna/otp/totp"
)

const (
	toStation   = ">APRS::N0DIG-1  :"
	fromStation = "N0DIG-1>APZDGD::"
)

// kill ends a station with no chance to save, and runs it again.
func (r fakeRadio) kill(d *daemon) *daemon {
	d.signal(os.Kill)
	d.wait()
	return r.restart(d)
}

func (r fakeRadio) expectMatch(t *testing.T, expression string) {
	t.Helper()
	if _, got := r.Next(); !regexp.MustCompile(expression).MatchString(got) {
		t.Fatalf("the TNC got %s, want %s", got, expression)
	}
}

func TestAUsedCodeAndAMuteOutlastSIGKILL(t *testing.T) {
	t.Parallel()
	printed, _, _ := run(t, t.TempDir(), "", "secret", "--name", "N0DIG-1")
	key, err := otp.NewKeyFromURL(regexp.MustCompile(`otpauth://\S+`).FindString(printed))
	check(t, err)
	listed := regexp.MustCompile(`\d: (\d{6})`).FindAllStringSubmatch(printed, -1)
	d, r := startWithTNC(t, regexp.MustCompile(`\[addons.sysop]\n.*\n`).FindString(printed), nil)
	expectRun(t, d.dir, 0, "secret -c . --from 50 --count 2", key.Secret(), "digid:N0DIG-1", "50: "+listed[49][1]+" +51: ")

	timed, err := totp.GenerateCode(key.Secret(), time.Now())
	check(t, err)
	for _, code := range []string{timed, listed[0][1]} {
		r.hear("N0OWN" + toStation + code + " status{1")
		r.expect(fromStation + "N0OWN    :ack1")
		d = r.kill(d)
		r.hear("N0BAD" + toStation + code + " tx off")
		for _, got := r.Next(); got != fromStation+"N0BAD    :That code has been sent before"; _, got = r.Next() {
			if !strings.HasPrefix(got, fromStation+"N0OWN    :Up ") { // that reply may have left before the kill
				t.Fatalf("the TNC got %s", got)
			}
		}
	}

	r.hear("N0OWN" + toStation + listed[1][1] + " tx off")
	r.expect(fromStation + "N0OWN    :Transmitter off: vhf")
	d.await("the transmitter is muted")
	expectRun(t, d.dir, 0, "console -c . !unlock", "Codes are taken") // it answers when all before it is saved
	d = r.kill(d)
	r.hear("N0ABC>APRS,WIDE1-1:>unheard")
	r.hear("N0OWN" + toStation + listed[2][1] + " tx on")
	r.expectMatch(t, "Transmitter on: vhf")

	r.hear("N0OWN" + toStation + listed[3][1] + " exit 3")
	r.expect(fromStation + "N0OWN    :Exiting")
	if status := d.wait(); status != 3 {
		t.Errorf("exit status %d", status)
	}
}

func TestAckedMailOutlastsSIGKILL(t *testing.T) {
	t.Parallel()
	d, r := startWithTNC(t, "[addons.mailbox]\n", nil)
	r.hear("N0ABC" + toStation + "mail N0DEF see you at 8{1")
	r.expect(fromStation + "N0ABC    :ack1")
	r.kill(d)
	r.hear("N0DEF>APRS:>home")
	_, got := r.Next()
	if strings.Contains(got, "Held for") { // that reply may have left before the kill
		_, got = r.Next()
	}
	if !regexp.MustCompile(`::N0DEF    :N0ABC \(\w+ ago\): see you at 8\{`).MatchString(got) {
		t.Errorf("the TNC got %s", got)
	}
}

func TestSavingTheRosterTakesEffect(t *testing.T) {
	t.Parallel()
	d, r := startWithTNC(t, "[addons.whois]\nfile = 'members.csv'\n", map[string]string{"members.csv": "N0DEF,Treasurer\n"})
	d.save("members.csv", "Call;Name\r\nN0ABC;Net control\r\n")
	d.await("station: reloaded")
	d.save("members.csv", "PK\x03\x04")
	d.await("save it as CSV")
	r.hear("N0ASK" + toStation + "?whois N0ABC")
	r.expectMatch(t, `:N0ABC: Net control\{`)
}

// The demo's clock is that of its audio, so the order of its traffic stands for the time, also on a busy machine.
func TestDemoAnswersTimeAndWhoisInItsFirstTenSeconds(t *testing.T) {
	t.Parallel()
	cmd, _ := demoCommand(t)
	p := startProcess(t, cmd)
	p.await("rx vhf N0WX-13>") // due at 10.5 s
	for _, answer := range []string{`\d\d:\d\d UTC \w+ [\d-]+, \d\d:\d\d CES?T `, `N0ABC: Net control, Hilltop\{`} {
		if !regexp.MustCompile(`tx vhf ` + fromStation + `N0ASK    :` + answer).MatchString(p.output.String()) {
			t.Errorf("no answer %s", answer)
		}
	}
}
