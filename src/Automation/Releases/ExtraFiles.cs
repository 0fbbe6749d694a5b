using GoShim.Automation.Releases.Packaging;
using GoShim.Core;
using GoShim.Core.Files;
using GoShim.Core.Projects;
using Microsoft.Extensions.FileSystemGlobbing;

namespace GoShim.Automation.Releases;

/// <summary>The files that `files` in [release] packs beside the programs.</summary>
internal static class ExtraFiles
{
    /// <param name="globs">Null for the licence and the README.</param>
    public static List<PackedFile> Read(IReadOnlyList<string>? globs, Project project)
    {
        var module = project.Start;
        if (globs is null)
            return [.. Usual(PackedFile.IsLicenceName, project), .. Usual(PackedFile.IsReadmeName, project)];
        var paths = globs.SelectMany(glob => Matching(glob, module)).Distinct();
        return
        [
            .. paths.Select(path => new PackedFile(
                Paths.PortableName(module, path),
                File.ReadAllBytes(path),
                IsExecutable(path)
            )),
        ];
    }

    /// <summary>The matching files in the module's folder or, if there are none, in the repository's root.</summary>
    private static IEnumerable<PackedFile> Usual(Func<string, bool> isWanted, Project project)
    {
        List<string> In(string folder) =>
            [
                .. FileReader
                    .Names(folder)
                    .Where(isWanted)
                    .Select(name => Path.Join(folder, name))
                    .Where(path => File.Exists(path) && IsReallyWithin(path, project.Root)),
            ];

        var own = In(project.Start);
        return (own.Count > 0 ? own : In(project.Root)).Select(PackedFile.Read);
    }

    private static List<string> Matching(string glob, string module)
    {
        var leavesModule = glob.Split('/', '\\').Contains("..");
        var found = leavesModule ? [] : MatcherOf(glob).GetResultsInFullPath(module).ToList();
        if (found.Count > 0 && found.TrueForAll(path => IsReallyWithin(path, module)))
            return found;
        throw new GoShimException(
            $"`files` has {Wording.Quote(glob)}, which matches no committed file within the module",
            "correct the pattern, or commit the file"
        );
    }

    /// <summary>A glob that matches a folder includes everything in that folder.</summary>
    private static Matcher MatcherOf(string glob) =>
        new Matcher(StringComparison.Ordinal)
            .AddInclude(glob)
            .AddInclude($"{glob.TrimEnd('/')}/**")
            .AddExclude("**/.git/**");

    // A symbolic link could point to a file elsewhere on the build machine, which must not be packed.
    private static bool IsReallyWithin(string path, string module) =>
        FileReader.RealPath(path) is { } real && Paths.IsWithin(real, FileReader.RealPath(module)!);

    private static bool IsExecutable(string path) =>
        !OperatingSystem.IsWindows() && File.GetUnixFileMode(path).HasFlag(UnixFileMode.UserExecute);
}
