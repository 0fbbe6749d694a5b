using GoShim.Core;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Resolving;
using GoShim.Core.Versions;

namespace GoShim.Automation.Tools;

/// <summary>Builds a tool, from its module or from git.</summary>
public sealed class ToolBuilder(
    ToolGo go,
    ToolModules modules,
    ToolchainResolver resolver,
    ToolLocks locks,
    IReporter reporter
)
{
    /// <param name="tool">A tool with an exact version.</param>
    /// <param name="folder">An empty folder to work in.</param>
    internal BuiltTool Build(ToolSpec tool, string folder)
    {
        var bin = Ownership.CreateFolder(Path.Join(folder, "bin"));
        return tool.Git is { } git ? FromGit(tool, git, Path.Join(folder, "source"), bin) : FromModule(tool, bin);
    }

    private static string ProgramOf(ToolSpec tool, GitSource git, string source, string bin)
    {
        string[] places = git.Bin is null
            ? [Path.Join(bin, tool.Name), Path.Join(source, tool.Name), Path.Join(source, "bin", tool.Name)]
            : [Path.Join(source, git.Bin)];
        var spellings = places.SelectMany(path => new[] { path + Platform.Current.ExecutableSuffix, path });
        return spellings.FirstOrDefault(File.Exists)
            ?? throw new GoShimException(
                $"the build of {tool} made no program called {git.Bin ?? tool.Name}",
                $"set `bin` to its path within the checkout ({tool.Place})"
            );
    }

    private BuiltTool FromModule(ToolSpec tool, string bin)
    {
        var module = modules.Download(tool);
        locks.RequireAgreement(tool, module.Id, module.H1);

        string[] tags = tool.Tags.Count > 0 ? ["-tags", string.Join(',', tool.Tags)] : [];
        ChildResult? result = null;
        Compile(tool, module.GoLine, compiler =>
        {
            reporter.Notice($"building {tool} with {compiler.Name}");
            result = go.Run(tool, ["go", "install", .. tags, $"{tool}"], compiler, bin: bin);
            // A dependency may need a newer Go than the tool's own go line says. Before Go 1.21, only a failed build
            // reveals that.
            return result.ExitCode == 0 ? null : GoVersion.DemandedIn(result.Errors);
        });
        go.RequireSuccess(result!, $"cannot build {tool}", tool);

        if (Directory.GetFiles(bin) is not [var program])
            throw new GoShimException($"{tool} did not build into one program", "name a single main package");
        return new(program, module.Id, module.H1);
    }

    private BuiltTool FromGit(ToolSpec tool, GitSource git, string source, string bin)
    {
        reporter.Notice($"building {tool} with {go.Launch.Toolchain.Name}");
        var clone = go.Run(tool, ["git", "clone", "--quiet", "--no-checkout", "--", git.Url, source]);
        go.RequireSuccess(clone, $"cannot clone {tool.Package}", tool);
        // With --detach, git does not take a branch that is named after a locked commit which it lacks.
        string[] target = git.IsLocked ? ["--detach", tool.Version] : [tool.Version];
        var checkout = go.Run(tool, ["git", "checkout", "--quiet", .. target, "--"], folder: source);
        go.RequireSuccess(checkout, $"cannot check out {tool}", tool);

        var compiler = Compile(tool, ToolGo.GoLineOf(Path.Join(source, "go.mod")), build: null);
        foreach (var command in git.Build)
        {
            var result = go.Run(tool, command, compiler, source, bin);
            go.RequireSuccess(result, $"cannot build {tool}: `{command[0]}` failed", tool);
        }
        return new(ProgramOf(tool, git, source, bin), Module: "", H1: "");
    }

    /// <summary>Gives the project's Go, unless the tool's go line or its build asks for a newer one.</summary>
    private Resolution Compile(ToolSpec tool, GoVersion? goLine, Func<Resolution, GoVersion?>? build)
    {
        bool IsTooOld(Resolution compiler) => goLine is { CanSwitch: true } && compiler.Toolchain!.IsOlderThan(goLine);
        var probe = new BuildProbe($"the tool {tool}", compiler =>
            IsTooOld(compiler) ? goLine : build?.Invoke(compiler)
        );
        return resolver.Fit(go.Launch.Resolution, probe);
    }
}
