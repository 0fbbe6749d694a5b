package main

import (
	"errors"
	"go/version"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

// A toolchain is a real Go that is being surveyed.
type toolchain struct {
	root    string
	release string // such as "1.27.5"
	home    string // an empty folder, in which its go command runs
}

func openToolchain(root string) toolchain {
	t := toolchain{root: must(filepath.Abs(root))}
	name, _, _ := strings.Cut(t.file("VERSION"), "\n")
	if !version.IsValid(name) || version.Lang(name) == name || strings.ContainsAny(name[2:], "-br") {
		fail("%s holds %q, and only a release such as go1.27.0 can be surveyed", root, name)
	}
	t.release = strings.TrimPrefix(name, "go")

	t.home = must(os.MkdirTemp("", "go-features-"))
	for _, configFolder := range []string{".config", "Library/Application Support"} {
		telemetry := filepath.Join(t.home, configFolder, "go/telemetry")
		check(os.MkdirAll(telemetry, 0o755))
		check(os.WriteFile(filepath.Join(telemetry, "mode"), []byte("off"), 0o644))
	}
	return t
}

func (t toolchain) close() { check(os.RemoveAll(t.home)) }

// run gives all that the go command prints, whether or not it fails. It has none of the user's settings, and no network.
func (t toolchain) run(variables []string, arguments ...string) string {
	command := exec.Command(filepath.Join(t.root, "bin/go"), arguments...)
	command.Dir = t.home
	command.Env = []string{"HOME=" + t.home, "GOROOT=" + t.root, "GOENV=off", "GOTOOLCHAIN=local", "GOPROXY=off", "CGO_ENABLED=0"}
	command.Env = append(command.Env, variables...)
	output, err := command.CombinedOutput()
	if _, hasRun := err.(*exec.ExitError); !hasRun {
		check(err)
	}
	return string(output)
}

func (t toolchain) file(name string) string {
	return string(must(os.ReadFile(filepath.Join(t.root, name))))
}

func (t toolchain) fileIfPresent(name string) string {
	if !t.has(name) {
		return ""
	}
	return t.file(name)
}

func (t toolchain) has(name string) bool {
	_, err := os.Stat(filepath.Join(t.root, name))
	return !errors.Is(err, fs.ErrNotExist)
}

// sourceBelow joins the Go files of a folder and its subfolders, without tests.
func (t toolchain) sourceBelow(folder string) string {
	if !t.has(folder) {
		return ""
	}
	var source strings.Builder
	check(fs.WalkDir(os.DirFS(t.root), folder, func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Name() == "testdata" {
			return fs.SkipDir
		}
		if strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go") {
			source.WriteString(t.file(name))
		}
		return err
	}))
	return source.String()
}

// matches gives the first group of each match. In the pattern, ^ and $ are the ends of a line.
func matches(pattern, text string) []string {
	var found []string
	for _, match := range regexp.MustCompile("(?m)"+pattern).FindAllStringSubmatch(text, -1) {
		found = append(found, match[1])
	}
	return found
}

// requiredMatches is for a pattern that every Go has matched so far, so that a change of Go's source is noticed.
func requiredMatches(pattern, text string) []string {
	found := matches(pattern, text)
	if len(found) == 0 {
		fail("nothing in this Go matches %s, so the survey needs updating", pattern)
	}
	return found
}
