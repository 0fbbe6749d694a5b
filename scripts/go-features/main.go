// This program keeps goshim's table of what each Go knows. scripts/update-go-features.sh runs it.
//
// It surveys the toolchains that it is given, adds the results to surveys.json, and writes the table from all the
// results in that file. So a release has to be at hand only once.
package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
)

func main() {
	surveysPath := flag.String("surveys", "", "the file that holds the results of all surveys")
	tablePath := flag.String("table", "", "the C# file to write")
	historyPath := flag.String("history", "", "Go's doc/godebug.md, for toolchains that came without it")
	flag.Parse()

	surveys := readSurveys(*surveysPath)
	for _, root := range flag.Args() {
		toolchain := openToolchain(root)
		fmt.Fprintf(os.Stderr, "surveying go%s\n", toolchain.release)
		surveys.add(toolchain.release, toolchain.survey())
		if history := toolchain.fileIfPresent("doc/godebug.md"); history != "" {
			surveys.addHistory(history)
		}
		toolchain.close()
		surveys.write(*surveysPath)
	}
	if *historyPath != "" {
		surveys.addHistory(string(must(os.ReadFile(*historyPath))))
		surveys.write(*surveysPath)
	}
	check(os.WriteFile(*tablePath, []byte(renderTable(surveys)), 0o644))
}

func fail(format string, arguments ...any) {
	fmt.Fprintf(os.Stderr, "%s: %s\n", filepath.Base(os.Args[0]), fmt.Sprintf(format, arguments...))
	os.Exit(1)
}

func check(err error) {
	if err != nil {
		fail("%v", err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}
