package e2e

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"digid/internal/service/console"
	"digid/internal/test/fake"
)

// watched is a station with a web page, through which its use of the machine can be read.
type watched struct {
	*daemon
	fakeRadio
	page string
}

func startWatched(t *testing.T, tables string) watched {
	address := fake.FreeAddress(t)
	d, r := startWithTNC(t, fmt.Sprintf("[web]\nlisten = %q\n[addons.time]\n[addons.mheard]\n[addons.mailbox]\n", address)+tables, nil)
	return watched{d, r, "http://" + address}
}

func (w watched) get(path string) (string, error) {
	client := http.Client{Timeout: fake.Patience, Transport: &http.Transport{DisableKeepAlives: true}}
	response, err := client.Get(w.page + path)
	if err != nil {
		return "", err
	}
	defer func() { _ = response.Body.Close() }()
	text, err := io.ReadAll(response.Body)
	return string(text), err
}

type usage struct{ goroutines, files, residentMB float64 }

func (w watched) usage() usage {
	var metrics string
	fake.Eventually(w.t, "the metrics", func() bool {
		metrics, _ = w.get("/metrics")
		return strings.Contains(metrics, "digid_goroutines")
	})
	metric := func(name string) float64 {
		value, err := strconv.ParseFloat(regexp.MustCompile(`(?m)^` + name + ` (.*)`).FindStringSubmatch(metrics)[1], 64)
		check(w.t, err)
		return value
	}
	files, err := os.ReadDir(fmt.Sprintf("/proc/%d/fd", w.cmd.Process.Pid))
	check(w.t, err)
	return usage{metric("digid_goroutines"), float64(len(files)), metric("digid_process_resident_memory_bytes") / 1e6}
}

func TestManyReloadsUnderTraffic(t *testing.T) {
	t.Parallel()
	w := startWatched(t, "")
	socket := filepath.Join(w.dir, "state", "console.sock")
	fake.Eventually(t, "the console", func() bool { return console.Send(t.Context(), socket, "status", io.Discard) == nil })
	var early usage
	for i := range 300 { // each tries the new scripts on the recent traffic, for up to 400 ms
		w.save("rules.lua", fmt.Sprintf("-- edit %d\ndigi.every(1, function() end)\n%s", i, standardRules))
		reloaded := make(chan error, 1)
		go func() { reloaded <- console.Send(t.Context(), socket, "reload", io.Discard) }()
		for n := 0; n == 0 || len(reloaded) == 0 && n < 3; n++ {
			w.repeats(fmt.Sprint(i, " ", n))
		}
		check(t, <-reloaded)
		if i == 150 {
			early = w.usage()
		}
	}
	// A set of scripts that stayed behind would cost about 0.3 MB each time.
	late := w.usage()
	t.Logf("after 150 reloads %+v, after 300 %+v", early, late)
	if late.goroutines > early.goroutines+5 || late.files > early.files+3 || late.residentMB > early.residentMB+50 {
		t.Error("the reloads leak")
	}
}

func TestFloodsStayWithinBounds(t *testing.T) {
	t.Parallel()
	clients := fake.FreeAddress(t)
	w := startWatched(t, fmt.Sprintf("[clients.kiss]\ntype = 'kiss-tcp'\nlisten = %q\n", clients))
	before := w.usage()
	var floods sync.WaitGroup
	for _, address := range []string{clients, strings.TrimPrefix(w.page, "http://")} {
		floods.Go(func() { // connections that neither read nor write
			for range 200 {
				if conn, err := net.Dial("tcp", address); err == nil {
					t.Cleanup(func() { _ = conn.Close() })
				}
			}
		})
	}
	for range 4 {
		floods.Go(func() {
			for range 100 {
				_, _ = w.get("/api/status") // it may be turned away
			}
		})
	}
	own := 0
	for i := range 10000 {
		w.hear(fmt.Sprintf("N%05d>APRS:!4903.50N/07201.75W>", i))
		w.hear(fmt.Sprintf("Q%05d>APRS::N0DIG-1  :?time{1", i))
		if i%100 == 0 {
			w.hear(fmt.Sprint("N0ABC>APRS,WIDE1-1:>", i))
			for _, packet := w.Next(); !strings.HasPrefix(packet, "N0ABC>"); _, packet = w.Next() {
				own++
			}
		}
	}
	floods.Wait()
	// 64 connections to the page and 8 clients; an ack and an answer for each of 120 queries an hour.
	after, mostMB := w.usage(), 64.0
	if slices.Contains(buildFlags(), "-race=true") {
		mostMB *= 4 // the detector shadows every byte
	}
	t.Logf("before %+v, after %+v, %d own packets", before, after, own)
	if after.files > before.files+80 || after.goroutines > before.goroutines+200 || after.residentMB > mostMB || own > 250 {
		t.Error("a bound was passed")
	}
}
