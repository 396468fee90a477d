package fetch

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"path/filepath"
	"time"

	"digid/internal/text/atomicfile"
	"digid/internal/text/textfile"
)

const (
	// unansweredWait is the first pause when no server answered, as when the station is up before its network.
	unansweredWait = 5 * time.Minute
	maxRetryAfter  = 7 * 24 * time.Hour
)

// record is what is remembered between downloads.
type record struct {
	URL      string        `json:"url_sha256"`
	Content  string        `json:"content_sha256"` // the validators are used only while the file has this hash
	ETag     string        `json:"etag"`
	Modified string        `json:"last_modified"`
	Attempt  time.Time     `json:"attempt"`
	Failures int           `json:"failures"` // in a row
	Wait     time.Duration `json:"wait_ns"`  // after a failure
}

func digest(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }

func (f *File) recordPath() string {
	dir, name := filepath.Split(f.options.Path)
	return filepath.Join(dir, "."+name+".fetch")
}

// load reads the record once. A damaged one, or one for another URL, counts as none.
func (f *File) load() {
	if f.record.URL != "" {
		return
	}
	url := digest([]byte(f.options.URL))
	data, err := textfile.Read(f.recordPath())
	if err != nil || json.Unmarshal(data, &f.record) != nil || f.record.URL != url {
		f.record = record{URL: url}
	}
}

// save may fail: the record in memory still limits how often it downloads, and a folder that cannot be written shows in the
// download's own error.
func (f *File) save() {
	if data, err := json.Marshal(f.record); err == nil {
		_ = atomicfile.Write(f.recordPath(), data)
	}
}

func (f *File) next(now time.Time) time.Time {
	last := f.record.Attempt
	// If the clock was set back, wait one pause from the moment when that was noticed. Do not wait
	// until the clock reaches the recorded time again.
	if !now.Before(last) {
		f.setbackAt = time.Time{}
	} else {
		if f.setbackAt.IsZero() || now.Before(f.setbackAt) {
			f.setbackAt = now
		}
		last = f.setbackAt
	}
	if f.record.Failures > 0 {
		return last.Add(max(f.record.Wait, unansweredWait))
	}
	return last.Add(f.options.Interval)
}

// backOff doubles a pause with each failure after the first.
func backOff(first time.Duration, failures int, most time.Duration) time.Duration {
	return min(first<<max(0, min(failures-1, 16)), most)
}
