using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Versions;

namespace GoShim.Automation.Tools;

/// <summary>Builds a tool, from its module or from git.</summary>
public sealed class ToolBuilder(
    ToolGo go,
    ToolModules modules,
    ToolCompilers compilers,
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
        var toolchain = compilers.For(tool, module.GoLine);
        reporter.Notice($"building {tool} with {toolchain.Name}");

        string[] tags = tool.Tags.Count > 0 ? ["-tags", string.Join(',', tool.Tags)] : [];
        string[] install = ["go", "install", .. tags, $"{tool}"];
        var result = go.Run(tool, install, toolchain, bin: bin);
        // A dependency may need a newer Go than the tool's own go line says. Before Go 1.21, only a failed build
        // reveals that.
        var demanded = result.ExitCode == 0 ? null : GoVersion.DemandedIn(result.Errors);
        if (demanded?.CompareTo(toolchain.Version) > 0)
            result = go.Run(tool, install, compilers.AtLeast(demanded, tool), bin: bin);
        ToolGo.RequireSuccess(result, $"cannot build {tool}", tool);

        if (Directory.GetFiles(bin) is not [var program])
            throw new GoShimException($"{tool} did not build into one program", "name a single main package");
        return new(program, module.Id, module.H1);
    }

    private BuiltTool FromGit(ToolSpec tool, GitSource git, string source, string bin)
    {
        reporter.Notice($"building {tool} with {go.Launch.Toolchain.Name}");
        var clone = go.Run(tool, ["git", "clone", "--quiet", "--no-checkout", "--", git.Url, source]);
        ToolGo.RequireSuccess(clone, $"cannot clone {tool.Package}", tool);
        var checkout = go.Run(tool, ["git", "checkout", "--quiet", tool.Version, "--"], folder: source);
        ToolGo.RequireSuccess(checkout, $"cannot check out {tool}", tool);

        var toolchain = compilers.For(tool, ToolGo.GoLineOf(Path.Join(source, "go.mod")));
        foreach (var command in git.Build)
        {
            var result = go.Run(tool, command, toolchain, source, bin);
            ToolGo.RequireSuccess(result, $"cannot build {tool}: `{command[0]}` failed", tool);
        }
        return new(ProgramOf(tool, git, source, bin), Module: "", H1: "");
    }
}
