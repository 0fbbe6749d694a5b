package main

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"os"
	"path/filepath"

	"golang.org/x/mod/module"
	"golang.org/x/mod/sumdb"
	"golang.org/x/mod/sumdb/note"
)

const (
	sumdbName    = "sum.testbed.example"
	fillerModule = "example.com/filler"
	// Enough records for three levels of tiles, so that proofs cross both full and partial tiles.
	fillerRecords = 66_000
)

// newSite returns the honest routes, their copies under /forged, and the checksum database's verifier key.
func newSite(folder string) (http.Handler, string) {
	www := filepath.Join(folder, "www")
	seed := make([]byte, 32)
	signer, verifier, err := note.GenerateKey(bytes.NewReader(seed), sumdbName)
	check(err)
	database := newSumDB(www, signer)

	mux := http.NewServeMux()
	mux.Handle("/", routes(www, database))
	mux.Handle("/forged/", http.StripPrefix("/forged", routes(filepath.Join(folder, "forged"), database)))
	return mux, verifier
}

func routes(root string, database http.Handler) http.Handler {
	const throughProxy = "/proxy/sumdb/" + sumdbName
	mux := http.NewServeMux()
	mux.Handle("/", http.FileServer(http.Dir(root)))
	mux.HandleFunc("/dl/{$}", func(w http.ResponseWriter, r *http.Request) { serveIndex(w, r, root) })
	mux.Handle("/sumdb/", http.StripPrefix("/sumdb", database))
	mux.Handle(throughProxy+"/", http.StripPrefix(throughProxy, database))
	mux.HandleFunc(throughProxy+"/supported", func(http.ResponseWriter, *http.Request) {})
	return mux
}

// newSumDB starts Go's reference checksum database. A module joins its log when it is first looked up.
func newSumDB(www, signer string) http.Handler {
	database := sumdb.NewTestServer(signer, func(path, moduleVersion string) ([]byte, error) {
		if path == fillerModule {
			return fmt.Appendf(nil, "%s %s h1:filler\n", path, moduleVersion), nil
		}
		return os.ReadFile(filepath.Join(www, "proxy", path, "@v", moduleVersion+".gosum"))
	})
	for number := range fillerRecords {
		filler := module.Version{Path: fillerModule, Version: fmt.Sprint("v0.0.", number)}
		must(database.Lookup(context.Background(), filler))
	}
	return sumdb.NewServer(database)
}
