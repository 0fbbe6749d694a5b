package main

import (
	"bytes"
	"encoding/json"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
)

const megabyte = 1_000_000

var faultSegment = regexp.MustCompile(`^/(slow|cut|stall|flip|busy|norange)(?:-(\d+))?(/.*)$`)

// faults maps the name of each fault to its number. The path /cut-20/norange/dl/ has cut: 20 and norange: 0.
type faults map[string]int

// splitFaults separates the leading segments of a path that name faults from the rest of the path.
func splitFaults(path string) (faults, string) {
	found := faults{}
	for {
		match := faultSegment.FindStringSubmatch(path)
		if match == nil {
			return found, path
		}
		name, number, rest := match[1], match[2], match[3]
		found[name], _ = strconv.Atoi(number)
		path = rest
	}
}

// traffic is what /stats reports, counted since the server started.
type traffic struct {
	lock            sync.Mutex
	Requests        int `json:"requests"`
	ArchiveRequests int `json:"archive_requests"`
	ArchiveBytes    int `json:"archive_bytes"`
	busyAnswers     map[string]int
}

func (t *traffic) update(change func()) {
	t.lock.Lock()
	defer t.lock.Unlock()
	change()
}

// takeBusyAnswer reports whether this path has had fewer than limit busy answers, and if so counts one more.
func (t *traffic) takeBusyAnswer(path string, limit int) bool {
	t.lock.Lock()
	defer t.lock.Unlock()
	if t.busyAnswers[path] >= limit {
		return false
	}
	t.busyAnswers[path]++
	return true
}

// withFaults applies to archive downloads the faults that the path's leading segments name.
func withFaults(site http.Handler) http.Handler {
	stats := &traffic{busyAnswers: map[string]int{}}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fullPath := r.URL.Path
		if fullPath == "/stats" {
			stats.update(func() { json.NewEncoder(w).Encode(stats) })
			return
		}
		stats.update(func() { stats.Requests++ })

		wanted, path := splitFaults(fullPath)
		r.URL.Path = path
		r.URL.RawPath = ""
		isArchive := strings.HasSuffix(path, ".tar.gz") || strings.HasSuffix(path, ".zip")
		if !isArchive {
			site.ServeHTTP(w, r)
			return
		}

		if stats.takeBusyAnswer(fullPath, wanted["busy"]) {
			w.Header().Set("Retry-After", "1")
			http.Error(w, "busy", http.StatusServiceUnavailable)
			return
		}
		if r.Method == http.MethodGet {
			stats.update(func() { stats.ArchiveRequests++ })
		}
		if _, ok := wanted["norange"]; ok {
			r.Header.Del("Range")
		}
		site.ServeHTTP(&faultyWriter{ResponseWriter: w, request: r, stats: stats, faults: wanted, start: time.Now()}, r)
	})
}

// faultyWriter sends the body of one archive, and goes wrong at the places that its faults name.
type faultyWriter struct {
	http.ResponseWriter
	request *http.Request
	stats   *traffic
	faults  faults
	start   time.Time
	sent    int
}

func (w *faultyWriter) Write(chunk []byte) (int, error) {
	if w.hasReached("stall") {
		<-w.request.Context().Done()
		panic(http.ErrAbortHandler)
	}
	if w.hasReached("cut") {
		panic(http.ErrAbortHandler)
	}
	if at, ok := w.faults["flip"]; ok {
		offset := at*megabyte - w.sent
		if 0 <= offset && offset < len(chunk) {
			chunk = bytes.Clone(chunk)
			chunk[offset] ^= 1
		}
	}
	if rate := w.faults["slow"]; rate > 0 {
		// One megabyte a second is one byte a microsecond.
		due := w.start.Add(time.Duration(w.sent/rate) * time.Microsecond)
		time.Sleep(time.Until(due))
	}

	written, err := w.ResponseWriter.Write(chunk)
	w.sent += written
	w.stats.update(func() { w.stats.ArchiveBytes += written })
	return written, err
}

func (w *faultyWriter) hasReached(fault string) bool {
	limit, ok := w.faults[fault]
	return ok && w.sent >= limit*megabyte
}
