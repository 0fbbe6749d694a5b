package main

import (
	"encoding/json"
	"go/version"
	"os"
	"slices"
	"strings"
)

// A feature is one thing that a Go may know.
type feature struct {
	kind  string // a member of FeatureKind, in GoFeatures.cs
	owner string // the command of a flag, or the variable of a value; often empty
	name  string
}

// These marks say what a release knows of a feature.
const (
	lacks        byte = '.'
	has          byte = 'x'
	hasWithValue byte = 'v' // a flag that takes the next argument as its value
	hasAsDefault byte = 'd' // the value that a variable has when it is not set
)

// A survey has a mark for each feature of one release.
type survey map[feature]byte

func (s survey) add(kind, owner, name string) { s[feature{kind, owner, name}] = has }

func (s survey) hasArchitecture(architecture string) bool {
	for known := range s {
		if known.kind == "Port" && strings.HasSuffix(known.name, "/"+architecture) {
			return true
		}
	}
	return false
}

// surveys is the content of surveys.json.
type surveys struct {
	// Releases is ordered from oldest to newest.
	Releases []string `json:"releases"`
	// Backports has, for a godebug setting, the patch releases that added it, by Go's own doc/godebug.md.
	Backports map[string][]string `json:"backports"`
	// Features has one mark for each release. A key is KIND:OWNER:NAME.
	Features map[string]string `json:"features"`
}

func readSurveys(path string) *surveys {
	var all surveys
	check(json.Unmarshal(must(os.ReadFile(path)), &all))
	return &all
}

func (all *surveys) write(path string) {
	check(os.WriteFile(path, append(must(json.MarshalIndent(all, "", "  ")), '\n'), 0o644))
}

// add records a release's survey, in the place of any earlier survey of that release.
func (all *surveys) add(release string, found survey) {
	column, isKnown := slices.BinarySearchFunc(all.Releases, release, compareVersions)
	if !isKnown {
		all.Releases = slices.Insert(all.Releases, column, release)
		for key, marks := range all.Features {
			all.Features[key] = marks[:column] + string(lacks) + marks[column:]
		}
	}
	for known := range found {
		if all.Features[known.key()] == "" {
			all.Features[known.key()] = strings.Repeat(string(lacks), len(all.Releases))
		}
	}
	for key, marks := range all.Features {
		mark, isFound := found[featureOf(key)]
		if !isFound {
			mark = lacks
		}
		all.Features[key] = marks[:column] + string(mark) + marks[column+1:]
		if strings.Trim(all.Features[key], string(lacks)) == "" {
			delete(all.Features, key)
		}
	}
}

// addHistory reads doc/godebug.md, where a paragraph about a setting may end "was backported to Go 1.25.8 and Go 1.26.1".
func (all *surveys) addHistory(document string) {
	for _, paragraph := range strings.Split(document, "\n\n") {
		text := strings.Join(strings.Fields(paragraph), " ")
		_, backports, isBackported := strings.Cut(text, "backported to")
		if !isBackported {
			continue
		}
		for _, name := range matches("`(\\w+)[=`]", text) {
			if all.Features[feature{"GoDebug", "", name}.key()] != "" {
				all.Backports[name] = requiredMatches(`Go (1\.\d+\.\d+)`, backports)
				break
			}
		}
	}
}

func (f feature) key() string { return f.kind + ":" + f.owner + ":" + f.name }

func featureOf(key string) feature {
	parts := strings.SplitN(key, ":", 3)
	return feature{parts[0], parts[1], parts[2]}
}

func compareVersions(left, right string) int { return version.Compare("go"+left, "go"+right) }

func seriesOf(release string) string { return strings.TrimPrefix(version.Lang("go"+release), "go") }
