package e2e

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"digid/internal/test/fake"
	"digid/internal/test/stationtest"
	"digid/internal/test/testenv"
)

func TestAnAddonFromGitIsInstalledUpdatedAndRemovedOnTheAir(t *testing.T) {
	t.Parallel()
	repository := filepath.Join(t.TempDir(), "net")
	publish := func(day string) {
		stationtest.Write(t, repository, "init.lua", `digi.query("net", function() return { text = "`+day+`", id = false } end)`)
		stationtest.Write(t, repository, "tests/net.txt", "0 console ?net\n0 shows "+day+"\n")
		for _, args := range []string{"init -q", "add .", "-c user.name=test -c user.email=test@localhost -c commit.gpgsign=false commit -qm " + day} {
			git := exec.Command(testenv.Program(t, "git", "git"), append([]string{"-C", repository}, strings.Fields(args)...)...)
			if out, err := git.CombinedOutput(); err != nil {
				t.Fatalf("git %s: %v: %s", args, err, out)
			}
		}
	}
	d, r := startWithTNC(t, "", nil)
	for i, step := range [][2]string{{"add file://" + repository, "Tuesday"}, {"update net", "Friday"}, {"remove net", "Unknown query; try ?help"}} {
		if i < 2 {
			publish(step[1])
		}
		expectRun(t, d.dir, 0, "addon "+step[0], "net is ")
		fake.Eventually(t, "the station to take it", func() bool {
			stdout, _, _ := run(t, d.dir, "", "console", "?net")
			return strings.Contains(stdout, step[1])
		})
		r.hear(fmt.Sprintf("N%dABC>APRS::N0DIG-1  :?net", i))
		r.expect(fmt.Sprintf("N0DIG-1>APZDGD::N%dABC    :%s", i, step[1]))
	}
}

func TestAHungOrEndlessServerDelaysNoRepeat(t *testing.T) {
	t.Parallel()
	seen := make(chan string, 64)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		switch seen <- r.Method + " " + r.URL.Query().Get("text") + " " + string(body); r.URL.Path {
		case "/hang":
			<-r.Context().Done()
		case "/endless":
			for r.Context().Err() == nil {
				_, _ = w.Write(make([]byte, 4096))
			}
		default:
			_, _ = io.WriteString(w, `{"tide": [1.5]}`)
		}
	}))
	t.Cleanup(server.Close)
	d, r := startWithTNC(t, "", map[string]string{"rules.lua": standardRules + `digi.on("heard", function(p)
  if p.source ~= "N0WEB" then return end
  digi.http({ url = "` + server.URL + `/" .. p.dest:lower():gsub("long", "endless"), query = { text = p.info }, json = { p.info }, timeout = 120 },
    function(r) print(r.ok, r.status, r.error or r.json.tide[1]) end)
end)`})
	r.hear("N0WEB>FINE:a&b=c #<0xff>")
	d.await("true 200 1.5")
	if got := fake.Receive(t, seen, "the request"); got != "POST a&b=c #\xff [\"a\\u0026b=c #\\ufffd\"]" {
		t.Errorf("the server got %q", got)
	}
	d.save("rules.lua", standardRules+readFile(t, d.dir, "rules.lua")) // neither the trial nor the tests may ask again
	if d.await("station: reloaded"); len(seen) > 0 {
		t.Error("the reload has sent a request")
	}
	r.hear("N0WEB>LONG:x")
	r.repeats("while it is endless")
	d.await("false 200 the answer is larger than")
	for i := range 10 {
		r.hear(fmt.Sprint("N0WEB>HANG:", i))
		r.repeats(fmt.Sprint("while it hangs ", i))
	}
	if status := d.stop(); status != 0 {
		t.Errorf("exit status %d", status)
	}
}

func readFile(t *testing.T, dir, name string) string {
	data, err := os.ReadFile(filepath.Join(dir, name))
	check(t, err)
	return string(data)
}

func TestMQTTWithMosquitto(t *testing.T) {
	t.Parallel()
	address := fake.FreeAddress(t)
	host, port, _ := net.SplitHostPort(address)
	settings := filepath.Join(stationtest.Folder(t, map[string]string{"m.conf": "listener " + port + " " + host + "\nallow_anonymous true\n"}), "m.conf")
	tool := func(name string, args ...string) *exec.Cmd {
		return exec.Command(testenv.Program(t, name, "mosquitto-clients"), append([]string{"-h", host, "-p", port}, args...)...)
	}
	d, r := startWithTNC(t, fmt.Sprintf("[addons.mqtt]\nurl = %q\nsubscribe = 'club/#'\n", address), map[string]string{"rules.lua": standardRules + `
digi.on("mqtt.message", function(m)
  if m.topic == "club/say" then digi.send(">" .. m.payload) digi.emit("mqtt.publish", { topic = "digid/said", payload = { m.payload } }) end
end)`})
	for round := range 2 {
		fake.Eventually(t, "the problem", func() bool { // the first may come before the TNC is up
			return strings.Count(d.output.String(), "problem: The MQTT broker is not connected: ") > round
		})
		r.repeats(fmt.Sprint("without a broker ", round))
		broker := startProcess(t, exec.Command(testenv.Program(t, "mosquitto", "mosquitto"), "-c", settings))
		d.await("over: The MQTT broker is not connected")
		listener := startProcess(t, tool("mosquitto_sub", "-v", "-t", "digid/#"))
		fake.Eventually(t, "the retained messages", func() bool {
			text := listener.output.String()
			return strings.Contains(text, "digid/N0DIG-1/status online") && strings.Contains(text, "digid/N0DIG-1/problems []")
		})
		r.repeats(fmt.Sprint("published ", round))
		listener.await(`"fate":"repeated","packet":"N0ABC-9\u003eAPRS,WIDE2-1:\u003epublished`)

		check(t, tool("mosquitto_pub", "-t", "club/other", "-m", "N0FAKE>APRS:>not for the air").Run())
		check(t, tool("mosquitto_pub", "-t", "club/say", "-m", strings.Repeat("x", 100_000)).Run())
		check(t, tool("mosquitto_pub", "-t", "club/say", "-m", "hello").Run())
		r.expect("N0DIG-1>APZDGD:>hello")
		listener.await(`digid/said ["hello"]`)
		if d.await("too large or came too fast"); round == 1 {
			d.stop()
			listener.await("digid/N0DIG-1/status offline")
		}
		listener.stop()
		broker.stop()
	}
}

func TestProgramsInATestACheckAndAReplay(t *testing.T) {
	t.Parallel()
	dir := stationtest.Folder(t, map[string]string{
		"digid.toml":  tcpStation("127.0.0.1:1"),
		"rules.lua":   standardRules + `digi.query("x", function(q) digi.run({ "touch", "ran" }, function(r) q:reply(tostring(r.ok)) end) end)`,
		"tests/x.txt": "0 console ?x\n0 shows true\n",
		"log.txt":     "N0ABC>APRS::N0DIG-1  :?x\n",
	})
	expectRun(t, dir, 1, "check", "no program is run here", "0 program touch ran => 0")
	expectRun(t, dir, 0, "replay --no-programs tests/x.txt", "console: false")
	expectRun(t, dir, 0, "diff --no-programs . . log.txt", "0 of 1 packets differ")
	if _, err := os.Stat(filepath.Join(dir, "ran")); err == nil {
		t.Error("the program has run")
	}
	expectRun(t, dir, 0, "test", "1 passed", "which a check and a reload do not")
	expectRun(t, dir, 0, "replay tests/x.txt", "console: true")
	stationtest.Write(t, dir, "tests/x.txt", "0 console ?x\n0 program touch ran => 0\n0 shows true\n")
	expectRun(t, dir, 0, "check")
}

func TestAnotherGoProgramCanUseTheModule(t *testing.T) {
	t.Parallel()
	source, err := filepath.Abs("../../..")
	check(t, err)
	example := strings.NewReplacer("package core_test", "package main", "func Example()", "func main()").Replace(readFile(t, source, "core/example_test.go"))
	dir := stationtest.Folder(t, map[string]string{"main.go": example})
	var out []byte
	for _, args := range []string{"mod init example", "mod edit -require digid@v0.0.0 -replace digid=" + source, "run -mod=mod ."} {
		cmd := exec.Command("go", strings.Fields(args)...)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOPROXY=off")
		if out, err = cmd.CombinedOutput(); err != nil {
			t.Fatalf("go %s: %v: %s", args, err, out)
		}
	}
	if !strings.Contains(string(out), "repeated: fill-in") {
		t.Errorf("it printed %s", out)
	}
}
