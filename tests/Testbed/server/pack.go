package main

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"go/version"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"time"
)

// forgedRelease is also packed under forged/, with an added source file and checksums that match it.
const forgedRelease = "go1.22.12"

const platform = runtime.GOOS + "-" + runtime.GOARCH

var releaseTime = time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC)

type file struct {
	name string
	mode fs.FileMode
	data []byte
}

// pack makes the served files, in www/ and forged/, from the toolchains in goroot/.
func pack(folder string) {
	www := filepath.Join(folder, "www")
	forged := filepath.Join(folder, "forged")
	check(os.RemoveAll(www))
	check(os.RemoveAll(forged))

	goroots := must(filepath.Glob(filepath.Join(folder, "goroot", "go*")))
	index := make([]release, len(goroots))
	var packing sync.WaitGroup
	busyCores := make(chan bool, runtime.NumCPU())
	for position, goroot := range goroots {
		busyCores <- true
		packing.Add(1)
		go func() {
			defer packing.Done()
			name := filepath.Base(goroot)
			files := readTree(goroot)
			index[position] = packRelease(www, name, files)
			if name == forgedRelease {
				packForgery(forged, name, files)
			}
			<-busyCores
		}()
	}
	packing.Wait()
	writeIndex(www, index)

	newest := strings.TrimPrefix(index[0].Version, "go")
	packCommand(www, "example.com/hello", "v1.0.0", "1.19")
	packCommand(www, "example.com/hello", "v1.1.0", "1.19")
	packCommand(www, "example.com/modern", "v1.0.0", "1.23.5")
	packCommand(www, "example.com/newest", "v1.0.0", newest)
}

func packForgery(root, name string, files []file) {
	added := file{"src/fmt/forged.go", 0o644, []byte("package fmt\n")}
	forgery := packRelease(root, name, append(files, added))
	writeIndex(root, []release{forgery})
}

func readTree(root string) (files []file) {
	check(fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		mode := must(entry.Info()).Mode().Perm()
		data := must(os.ReadFile(filepath.Join(root, name)))
		files = append(files, file{name, mode, data})
		return nil
	}))
	return files
}

// packRelease writes the download page's archive and, from Go 1.21 on, the toolchain module.
func packRelease(root, name string, files []file) release {
	filename := name + "." + platform + ".tar.gz"
	archive := tarball(files, compressionLevel(name))
	hash := fmt.Sprintf("%x", sha256.Sum256(archive))
	write(filepath.Join(root, "dl", filename), archive)
	write(filepath.Join(root, "dl", filename+".sha256"), []byte(hash))
	if version.Compare(name, "go1.21") >= 0 {
		packToolchainModule(root, name, files)
	}

	listed := download{
		Filename: filename,
		OS:       runtime.GOOS,
		Arch:     runtime.GOARCH,
		Version:  name,
		SHA256:   hash,
		Size:     len(archive),
		Kind:     "archive",
	}
	return release{Version: name, Stable: true, Files: []download{listed}}
}

// compressionLevel is the usual one for the releases that the benchmark measures, and the quickest for older ones.
func compressionLevel(release string) int {
	if version.Compare(release, "go1.25") < 0 {
		return gzip.BestSpeed
	}
	return gzip.DefaultCompression
}

func tarball(files []file, level int) []byte {
	var out bytes.Buffer
	compressor := must(gzip.NewWriterLevel(&out, level))
	archive := tar.NewWriter(compressor)

	written := map[string]bool{".": true}
	var addFolder func(string)
	addFolder = func(name string) {
		if written[name] {
			return
		}
		written[name] = true
		addFolder(path.Dir(name))
		check(archive.WriteHeader(&tar.Header{Typeflag: tar.TypeDir, Name: name + "/", Mode: 0o755, ModTime: releaseTime}))
	}

	for _, f := range files {
		name := "go/" + f.name
		addFolder(path.Dir(name))
		header := tar.Header{Name: name, Mode: int64(f.mode), Size: int64(len(f.data)), ModTime: releaseTime}
		check(archive.WriteHeader(&header))
		must(archive.Write(f.data))
	}
	check(archive.Close())
	check(compressor.Close())
	return out.Bytes()
}

func write(name string, data []byte) {
	check(os.MkdirAll(filepath.Dir(name), 0o755))
	check(os.WriteFile(name, data, 0o644))
}
