// Command server packs Go toolchains the way the Go project publishes them, and serves them on loopback.
// The README one folder up describes the routes.
package main

import (
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"os"
)

const usage = "usage: server pack FOLDER | server serve FOLDER"

func main() {
	log.SetFlags(0)
	log.SetPrefix("testbed: ")
	if len(os.Args) != 3 {
		log.Fatal(usage)
	}
	command, folder := os.Args[1], os.Args[2]
	switch command {
	case "pack":
		pack(folder)
	case "serve":
		serve(folder)
	default:
		log.Fatal(usage)
	}
}

// serve prints the server's URL and the checksum database's key, and then serves until standard input is closed.
// A test run that is killed closes its end of that pipe, so it leaves no server behind.
func serve(folder string) {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	site, sumdbKey := newSite(folder)
	go func() {
		check(http.Serve(listener, withFaults(site)))
	}()

	fmt.Printf("http://%s\n%s\n", listener.Addr(), sumdbKey)
	must(io.Copy(io.Discard, os.Stdin))
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}
