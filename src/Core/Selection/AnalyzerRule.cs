using GoShim.Core.Configuration;
using GoShim.Core.Formats;
using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>
/// Recognises the modules that build analyzers: linters, generators, language servers and debuggers. Such a program
/// can read only the Go code that its own compiler could, and its go line says nothing of the code that it will be
/// given.
/// </summary>
public sealed class AnalyzerRule(ModuleFinder modules, FolderScope scope, TrackedEnvironment environment)
{
    /// <summary>Each also stands for the modules below it, such as its /v2.</summary>
    private static string[] WellKnownModules =>
        [
            "github.com/99designs/gqlgen",
            "github.com/a-h/templ",
            "github.com/daixiang0/gci",
            "github.com/dkorunic/betteralign",
            "github.com/fatih/gomodifytags",
            "github.com/fzipp/gocyclo",
            "github.com/go-critic/go-critic",
            "github.com/go-delve/delve",
            "github.com/go-swagger/go-swagger",
            "github.com/golang/mock",
            "github.com/golangci/golangci-lint",
            "github.com/golangci/golines",
            "github.com/google/go-licenses",
            "github.com/google/wire",
            "github.com/gordonklaus/ineffassign",
            "github.com/kisielk/errcheck",
            "github.com/matryer/moq",
            "github.com/maxbrunsfeld/counterfeiter",
            "github.com/mgechev/revive",
            "github.com/securego/gosec",
            "github.com/segmentio/golines",
            "github.com/swaggo/swag",
            "github.com/vektra/mockery",
            "go.uber.org/mock",
            "go.uber.org/nilaway",
            "golang.org/x/lint",
            "golang.org/x/tools",
            "golang.org/x/vuln",
            "honnef.co/go/tools",
            "k8s.io/code-generator",
            "mvdan.cc/garble",
            "mvdan.cc/gofumpt",
            "mvdan.cc/unparam",
            "sigs.k8s.io/controller-tools",
        ];

    /// <summary>What building the module's programs asks of its Go. Nothing for an ordinary module.</summary>
    public List<Requirement> RequirementsOf(ModuleFile module)
    {
        if (IsWellKnown(module) || IsHookThatReadsGo(module))
            return [new NewerGoRequirement("the build of a program that reads Go code")];
        if (!module.RequiresGoTools && !module.HasToolLines)
            return [];
        var enclosing = EnclosingModules(module);
        if (enclosing.Count == 0)
            return [];
        return
        [
            new NewerGoRequirement($"the build of a tool for {enclosing[0].Path}"),
            .. enclosing.Select(RequirementToRead).OfType<Requirement>(),
        ];
    }

    private static bool IsWellKnown(ModuleFile module)
    {
        var path = module.Module?.Value.Trim('"', '`') + "/";
        return Array.Exists(WellKnownModules, known =>
            path.StartsWith(known, StringComparison.Ordinal) && path[known.Length] == '/'
        );
    }

    /// <summary>
    /// The language is the same throughout a series, so any release of the module's series can read it.
    /// </summary>
    private static MinimumGoRequirement? RequirementToRead(ModuleFile module) =>
        (module.Demand ?? module.GoVersion) is { CanSwitch: true } version
            ? new($"a tool that reads {module.Path}", version.Series.Floor, RequirementScope.Call) { IsGuess = true }
            : null;

    /// <summary>
    /// pre-commit builds a hook in a clone of the hook's repository, far from the project that it checks.
    /// </summary>
    private bool IsHookThatReadsGo(ModuleFile module) =>
        module.RequiresGoTools && environment.Exists(Path.Join(module.Folder, ".pre-commit-hooks.yaml"));

    /// <summary>The modules of the same repository in the folders above this one, nearest first.</summary>
    private List<ModuleFile> EnclosingModules(ModuleFile module) =>
        [
            .. scope
                .Upwards(module.Folder)
                .TakeWhile(folder => folder.IsInProject)
                .Skip(1)
                .Select(folder => modules.ReadIfPossible(Path.Join(folder.Path, "go.mod")))
                .OfType<ModuleFile>(),
        ];
}
