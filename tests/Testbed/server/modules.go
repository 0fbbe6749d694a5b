package main

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"golang.org/x/mod/sumdb/dirhash"
)

// commandSource prints the command's name, its version and the Go that built it.
const commandSource = `package main

import (
	"fmt"
	"runtime"
)

func main() { fmt.Println(%q, %q, runtime.Version()) }
`

// The Go project leaves these folders out of a toolchain module.
var omittedFolders = []string{"api", "doc", "misc", "test"}

var listLock sync.Mutex

func packToolchainModule(root, release string, files []file) {
	var kept []file
	for _, f := range files {
		topFolder, _, _ := strings.Cut(f.name, "/")
		if slices.Contains(omittedFolders, topFolder) {
			continue
		}
		// A module's zip may hold no nested go.mod, so the Go project renames them.
		if path.Base(f.name) == "go.mod" {
			f.name = path.Join(path.Dir(f.name), "_go.mod")
		}
		kept = append(kept, f)
	}
	packModule(root, "golang.org/toolchain", "v0.0.1-"+release+"."+platform, "module golang.org/toolchain\n", kept)
}

func packCommand(root, module, moduleVersion, goLine string) {
	goMod := fmt.Sprintf("module %s\n\ngo %s\n", module, goLine)
	source := fmt.Sprintf(commandSource, path.Base(module), moduleVersion)
	files := []file{{"go.mod", 0o644, []byte(goMod)}, {"main.go", 0o644, []byte(source)}}
	packModule(root, module, moduleVersion, goMod, files)
}

// packModule writes the files that a module proxy serves, and a .gosum file with the checksum database's record.
func packModule(root, module, moduleVersion, goMod string, files []file) {
	contents := map[string][]byte{}
	var names []string
	for _, f := range files {
		name := module + "@" + moduleVersion + "/" + f.name
		contents[name] = f.data
		names = append(names, name)
	}

	folder := filepath.Join(root, "proxy", module, "@v")
	base := filepath.Join(folder, moduleVersion)
	write(base+".zip", zipped(names, contents))
	write(base+".mod", []byte(goMod))
	write(base+".info", must(json.Marshal(map[string]any{"Version": moduleVersion, "Time": releaseTime})))
	addToList(filepath.Join(folder, "list"), moduleVersion)

	zipHash := hashOf(names, contents)
	goModHash := hashOf([]string{"go.mod"}, map[string][]byte{"go.mod": []byte(goMod)})
	record := fmt.Sprintf("%[1]s %[2]s %[3]s\n%[1]s %[2]s/go.mod %[4]s\n", module, moduleVersion, zipHash, goModHash)
	write(base+".gosum", []byte(record))
}

func zipped(names []string, contents map[string][]byte) []byte {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, name := range names {
		entry := must(archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate}))
		must(entry.Write(contents[name]))
	}
	check(archive.Close())
	return out.Bytes()
}

// hashOf gives the h1: hash of these files, by Go's own code.
func hashOf(names []string, contents map[string][]byte) string {
	open := func(name string) (io.ReadCloser, error) {
		return io.NopCloser(bytes.NewReader(contents[name])), nil
	}
	return must(dirhash.Hash1(names, open))
}

func addToList(listFile, moduleVersion string) {
	listLock.Lock()
	defer listLock.Unlock()
	list, _ := os.ReadFile(listFile)
	versions := append(strings.Fields(string(list)), moduleVersion)
	slices.Sort(versions)
	write(listFile, []byte(strings.Join(versions, "\n")+"\n"))
}
