package main

import (
	"encoding/json"
	"runtime"
	"slices"
	"strings"
	"sync"
)

// surveyCommands finds the commands, the help topics and each command's flags, by asking the go command itself.
func (t toolchain) surveyCommands(found survey) {
	for _, topic := range requiredMatches(`^\t([\w.-]+) +\S`, sectionAfter(t.run(nil, "help"), "Additional help topics:")) {
		found.add("HelpTopic", "", topic)
	}
	candidates := t.possibleFlags()
	for _, command := range t.commandsBelow() {
		found.add("Command", "", command)
		subcommands := t.commandsBelow(command)
		if len(subcommands) == 0 {
			t.surveyFlags(found, command, candidates)
		}
		for _, subcommand := range subcommands {
			found.add("Command", command, subcommand)
			t.surveyFlags(found, command+" "+subcommand, candidates)
		}
	}
}

func (t toolchain) commandsBelow(parent ...string) []string {
	help := t.run(nil, append([]string{"help"}, parent...)...)
	return matches(`^\t(\w+) +\S`, sectionAfter(help, "The commands are:"))
}

// sectionAfter gives the paragraph that follows a heading.
func sectionAfter(text, heading string) string {
	_, rest, _ := strings.Cut(text, heading+"\n\n")
	section, _, _ := strings.Cut(rest, "\n\n")
	return section
}

// possibleFlags lists every name that the source defines as a flag of some command. The help omits several.
func (t toolchain) possibleFlags() []string {
	source := t.sourceBelow("src/cmd/go") + t.sourceBelow("src/cmd/doc") + t.sourceBelow("src/cmd/internal/doc")
	names := requiredMatches(`\.(?:(?:Bool|String|Int|Duration)(?:Var|Func)?|Var|Func)\([^"\n]*"([a-zA-Z][\w-]*)"`, source)
	return append(names, "vettool", "fixtool")
}

// analyzerFlags lists the flags that `go vet` or `go fix` takes from its tool.
func (t toolchain) analyzerFlags(command string) []string {
	var flags []struct{ Name string }
	if json.Unmarshal([]byte(t.run(nil, "tool", command, "-flags")), &flags) != nil {
		return nil // Before Go 1.26, `go fix` had no analyzers.
	}
	var names []string
	for _, flag := range flags {
		names = append(names, flag.Name)
	}
	return names
}

func (t toolchain) surveyFlags(found survey, command string, candidates []string) {
	names := slices.Clone(candidates)
	if command == "vet" || command == "fix" {
		names = append(names, t.analyzerFlags(command)...)
	}
	slices.Sort(names)
	names = slices.Compact(names)

	marks := make([]byte, len(names))
	slots := make(chan struct{}, runtime.NumCPU())
	var probes sync.WaitGroup
	for index, name := range names {
		slots <- struct{}{}
		probes.Add(1)
		go func() {
			defer probes.Done()
			marks[index] = t.probeFlag(command, name)
			<-slots
		}()
	}
	probes.Wait()
	for index, name := range names {
		if marks[index] != lacks {
			found[feature{"Flag", command, name}] = marks[index]
		}
	}
}

// probeFlag tells whether a command has a flag, and whether that takes a value. Hardly any probe gets past the flags, and
// those few run in an empty folder.
func (t toolchain) probeFlag(command, name string) byte {
	words := strings.Fields(command)
	answer := t.run(nil, append(words, "-"+name+"=maybe", "-h")...)
	switch {
	case strings.Contains(answer, "flag provided but not defined"):
		return lacks
	case strings.Contains(answer, "invalid boolean value"):
		return has
	}

	// `go test` passes a flag that it does not know to the test, unless it is told only to compile.
	if command == "test" {
		words = append(words, "-c")
	}
	answer = t.run(nil, append(words, "-"+name)...)
	switch {
	case strings.Contains(answer, "cannot be used with -c"):
		return lacks
	case strings.Contains(answer, "flag needs an argument"), strings.Contains(answer, "requires a filename"):
		return hasWithValue
	}
	return has
}
