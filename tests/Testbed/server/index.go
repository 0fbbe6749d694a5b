package main

import (
	"encoding/json"
	"go/version"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"
)

// release is one entry of the download page's index.
type release struct {
	Version string     `json:"version"`
	Stable  bool       `json:"stable"`
	Files   []download `json:"files"`
}

type download struct {
	Filename string `json:"filename"`
	OS       string `json:"os"`
	Arch     string `json:"arch"`
	Version  string `json:"version"`
	SHA256   string `json:"sha256"`
	Size     int    `json:"size"`
	Kind     string `json:"kind"`
}

func indexPath(root string) string {
	return filepath.Join(root, "dl", "index.json")
}

// writeIndex sorts the releases, newest first, and writes them.
func writeIndex(root string, index []release) {
	slices.SortFunc(index, func(a, b release) int { return version.Compare(b.Version, a.Version) })
	write(indexPath(root), must(json.MarshalIndent(index, "", " ")))
}

// serveIndex answers as go.dev/dl does: with a web page, the supported releases, or with include=all every release.
func serveIndex(w http.ResponseWriter, r *http.Request, root string) {
	if r.FormValue("mode") != "json" {
		w.Header().Set("Content-Type", "text/html")
		io.WriteString(w, "<!DOCTYPE html><title>All releases</title>")
		return
	}
	var index []release
	check(json.Unmarshal(must(os.ReadFile(indexPath(root))), &index))
	if r.FormValue("include") != "all" {
		index = supportedReleases(index)
	}
	w.Header().Set("Content-Type", "application/json")
	w.Write(must(json.MarshalIndent(index, "", " ")))
}

// supportedReleases gives the newest release of each of the two newest series. The index is sorted newest first.
func supportedReleases(index []release) []release {
	newestOfEachSeries := slices.CompactFunc(index, func(a, b release) bool {
		return version.Lang(a.Version) == version.Lang(b.Version)
	})
	return newestOfEachSeries[:min(2, len(newestOfEachSeries))]
}
