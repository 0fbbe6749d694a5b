package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// survey finds all that this Go knows.
func (t toolchain) survey() survey {
	found := survey{}
	t.surveyCommands(found)
	t.surveyDirectives(found)
	t.surveyGoDebug(found)
	t.surveyExperiments(found)
	t.surveyFips(found)
	t.surveyPorts(found)
	t.surveyVariables(found)
	t.surveyAbilities(found)
	return found
}

func (t toolchain) surveyDirectives(found survey) {
	cases := requiredMatches(`^\tcase (".*):`, t.file("src/cmd/vendor/golang.org/x/mod/modfile/rule.go"))
	for _, name := range requiredMatches(`"(\w+)"`, strings.Join(cases, " ")) {
		found.add("Directive", "", name)
	}
}

// surveyGoDebug finds the settings that a go.mod may name. From Go 1.27 on, it may also name a removed setting, with any
// value but those that asked for the old behaviour.
func (t toolchain) surveyGoDebug(found survey) {
	if found[feature{"Directive", "", "godebug"}] == 0 {
		return
	}
	table := t.file("src/internal/godebugs/table.go")
	for _, name := range requiredMatches(`^\t\{Name: "(\w+)", Package`, table) {
		found.add("GoDebug", "", name)
	}
	removed := regexp.MustCompile(`(?m)^\t\{Name: "(\w+)", Removed: \d+, Old: (.*?)\},`)
	for _, match := range removed.FindAllStringSubmatch(table, -1) {
		name, isOld := match[1], match[2]
		if token.IsIdentifier(isOld) {
			isOld = requiredMatches(`^func `+isOld+`(\(.*)`, table)[0]
		}
		found.add("RemovedGoDebug", "", name)
		for _, value := range requiredMatches(`== "(\w*)"`, isOld) {
			found.add("OldGoDebugValue", name, value)
		}
	}
}

func (t toolchain) surveyExperiments(found survey) {
	fields := requiredMatches(`^\t(\w+) +bool`, t.file("src/internal/goexperiment/flags.go"))
	shorthands := requiredMatches(`"(none|regabi)"`, t.file("src/internal/buildcfg/exp.go"))
	for _, name := range append(fields, shorthands...) {
		found.add("Experiment", "", strings.ToLower(name))
	}
}

// surveyFips finds the values of GOFIPS140: a snapshot is a .zip file, and another name for one is a .txt file.
func (t toolchain) surveyFips(found survey) {
	if !t.has("lib/fips140") {
		return
	}
	found.add("Fips", "", "latest")
	for _, entry := range must(os.ReadDir(filepath.Join(t.root, "lib/fips140"))) {
		for _, name := range matches(`^(.*)\.(?:zip|txt)$`, entry.Name()) {
			found.add("Fips", "", name)
		}
	}
}

func (t toolchain) surveyPorts(found survey) {
	list := requiredMatches(`(?s)^var cgoEnabled = (.*?)^\}`, t.file("src/cmd/dist/build.go"))[0]
	for _, port := range requiredMatches(`^\t"(\w+/\w+)":`, list) {
		found.add("Port", "", port)
	}
}

// surveyVariables finds the names that `go env -w` takes, and the values of those that describe a processor.
func (t toolchain) surveyVariables(found survey) {
	buildConfig := must(parser.ParseFile(token.NewFileSet(), "", t.file("src/internal/buildcfg/cfg.go"), 0))
	for _, variable := range requiredMatches(`^\t([A-Z][A-Z0-9_]+)$`, t.file("src/internal/cfg/cfg.go")) {
		found.add("Variable", "", variable)
		architecture := strings.ToLower(strings.TrimPrefix(variable, "GO"))
		if !found.hasArchitecture(architecture) {
			continue
		}
		for _, value := range valuesOf(variable, buildConfig) {
			found.add("ProcessorOption", variable, value)
		}
		usual := feature{"ProcessorOption", variable, strings.TrimSpace(t.run([]string{"GOARCH=" + architecture}, "env", variable))}
		if found[usual] != 0 {
			found[usual] = hasAsDefault
		}
	}
}

// valuesOf reads the functions that parse a variable, such as goarm64 and ParseGoarm64 for GOARM64. A value is the
// subject of a case, or a suffix that starts with a comma.
func valuesOf(variable string, buildConfig *ast.File) []string {
	var values []string
	collect := func(node ast.Node) bool {
		if clause, isCase := node.(*ast.CaseClause); isCase {
			for _, subject := range clause.List {
				if value := stringIn(subject); value != "" {
					values = append(values, value)
				}
			}
		}
		if option, isSuffix := strings.CutPrefix(stringIn(node), ","); isSuffix && option != "" {
			values = append(values, option)
		}
		return true
	}
	for _, declaration := range buildConfig.Decls {
		function, isFunction := declaration.(*ast.FuncDecl)
		if isFunction && strings.HasSuffix(strings.ToUpper(function.Name.Name), variable) {
			ast.Inspect(function, collect)
		}
	}
	return values
}

func stringIn(node ast.Node) string {
	literal, isLiteral := node.(*ast.BasicLit)
	if !isLiteral || literal.Kind != token.STRING {
		return ""
	}
	return must(strconv.Unquote(literal.Value))
}

// surveyAbilities looks for the behaviours that GoFeatures.cs has a constant for.
func (t toolchain) surveyAbilities(found survey) {
	linker := t.sourceBelow("src/cmd/link/internal/ld")
	selection := t.fileIfPresent("src/cmd/go/internal/toolchain/select.go")
	abilities := map[string]bool{
		"uuid-by-default":       strings.Contains(linker, `*flagHostBuildid = "gobuildid"`),
		"uuid-on-request":       len(matches(`newMachoLoad\(.*(LC_UUID)`, linker)) > 0,
		"module-before-package": strings.Contains(selection, "maybeSwitchForGoInstallVersion"),
		"wasm-in-lib":           t.has("lib/wasm/wasm_exec.js"),
		"modernize":             t.has("src/cmd/vendor/golang.org/x/tools/go/analysis/passes/modernize"),
	}
	for name, isPresent := range abilities {
		if isPresent {
			found.add("Ability", "", name)
		}
	}
}
