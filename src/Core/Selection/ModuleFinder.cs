using GoShim.Core.Calls;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Formats;
using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>Finds go.work and go.mod where the real `go` finds them.</summary>
public sealed class ModuleFinder(TrackedEnvironment environment, GoEnvironment go, FolderScope scope)
{
    public bool AreWorkspacesOff => go["GOWORK"] is { Text: "off" };

    /// <summary>
    /// The working folder as `go` will see it: $PWD, with its symbolic links, if $PWD leads to the real working folder.
    /// </summary>
    public string? StartFolder(string? changeTo = null)
    {
        var physical = changeTo is null ? environment.WorkingFolder : FolderAfter(changeTo);
        if (physical is null || OperatingSystem.IsWindows())
            return physical;
        if (environment.Variable("PWD") is not ['/', ..] logical)
            return physical;
        var leadsHere = logical == physical || environment.RealPath(logical) == physical;
        return leadsHere ? Paths.Clean(logical) : physical;
    }

    /// <summary>A call of `go` in this folder or, if the folder is null, in <see cref="StartFolder"/>.</summary>
    public GoCall CallIn(string? folder = null, GoArguments? arguments = null) =>
        new(folder ?? StartFolder(arguments?.Folder), arguments ?? GoArguments.None, this, go);

    /// <summary>
    /// The call that goshim was started for, which may come from a real `go` that is switching toolchains.
    /// </summary>
    /// <param name="name">go, gofmt, or the name of a release.</param>
    public GoCall OwnCall(string name, string[] words)
    {
        var arguments = GoArguments.Parse(name, words);
        var target = name == "gofmt" ? null : environment.Variable(GoCall.SwitchVariable);
        return new(StartFolder(arguments.Folder), arguments, this, go)
        {
            Program = name == "gofmt" ? name : "go",
            Words = arguments.Request is null ? words : words[1..],
            SwitchTarget = target is null ? null : GoRelease.FromName(target),
        };
    }

    /// <summary>
    /// The file whose go and toolchain lines count: go.work, else go.mod. GO111MODULE is ignored, because an editor
    /// turns it off to ask for the Go version, and must get the same Go as its builds do.
    /// </summary>
    public ModuleFile? Find(string? start) => FindWorkspace(start) ?? FindModule(start);

    public ModuleFile? FindIgnoringGoWork(string? start) => NearestWorkspace(start) ?? FindModule(start);

    /// <summary>
    /// The file that decides for a module wherever its repository is cloned. A go.work above the module counts only if
    /// it is in that repository and uses the module. Any other module is built with GOWORK=off, or without that file.
    /// </summary>
    public ModuleFile? FindIgnoringUnrelatedWorkspace(string? start)
    {
        var workspace = NearestWorkspace(start);
        var module = FindModule(start);
        if (workspace is null || module is null)
            return workspace ?? module;
        // A go.work beside the go.mod shares its lock file, so the two cannot be separate projects.
        if (Paths.IsWithin(workspace.Folder, module.Folder))
            return workspace;
        var foldersOfRepository = scope.Upwards(module.Folder).TakeWhile(folder => folder.IsInProject);
        var isInRepository = foldersOfRepository.Any(folder => Paths.Same(folder.Path, workspace.Folder));
        return isInRepository && workspace.MemberPaths.Contains(module.Path) ? workspace : module;
    }

    /// <summary>The go.work in this folder or the nearest above it, whatever GOWORK says.</summary>
    public ModuleFile? NearestWorkspace(string? start) => Nearest(start, "go.work");

    public ModuleFile? FindModule(string? start)
    {
        if (Nearest(start, "go.mod") is not { } module)
            return null;
        // Go ignores a go.mod that lies directly in the temporary folder.
        return environment.IsSameFolder(module.Folder, go.TempFolder) ? null : module;
    }

    /// <summary>The main modules, as Go calls them: those of the workspace, or else the one module.</summary>
    public IEnumerable<ModuleFile> MainModules(string? start)
    {
        if (FindWorkspace(start) is { } workspace)
            return MembersOf(workspace);
        return FindModule(start) is { } module ? [module] : [];
    }

    /// <summary>The requirements for reading the modules of a workspace, without duplicates.</summary>
    internal List<Requirement> RequirementsOfMembers(ModuleFile workspace) =>
        workspace.RequirementsOfMembers ??= [
            .. MembersOf(workspace)
                .SelectMany(member =>
                    member.DirectiveRequirements.Select(requirement => (Member: member, Requirement: requirement))
                )
                .DistinctBy(pair => pair.Requirement.Cause)
                .Take(DirectiveScan.MostNames)
                .Select(pair => pair.Requirement.Within(pair.Member.Path)),
        ];

    /// <summary>
    /// The workspace's modules that exist and can be read. The total size is limited, because symbolic links can give
    /// one large file any number of names.
    /// </summary>
    internal IEnumerable<ModuleFile> MembersOf(ModuleFile workspace)
    {
        var bytesLeft = Limits.Workspace;
        foreach (var path in workspace.MemberPaths.Take(Limits.WorkspaceModules))
        {
            var member = ReadIfPossible(path);
            if (member is not null)
                yield return member;
            var wasRefused = member is null && File.Exists(path);
            bytesLeft -= wasRefused ? Limits.ModuleFile : member?.Size ?? 0;
            if (bytesLeft <= 0)
                yield break;
        }
    }

    /// <returns>Null until Go has downloaded the package's module.</returns>
    internal ModuleFile? FindInModuleCache(RemotePackage package, string moduleCache)
    {
        var paths = package.GoModPathsIn(moduleCache, environment.Exists);
        return paths.Select(ReadIfPossible).FirstOrDefault(file => file is not null);
    }

    internal ModuleFile? ReadIfPossible(string path) => IfReadable(() => Read(path));

    internal ModuleFile? IfReadable(Func<ModuleFile?> read) => environment.IfReadable(read);

    private string? FolderAfter(string changeTo)
    {
        var current = environment.WorkingFolder;
        if (current is null && !Path.IsPathFullyQualified(changeTo))
            return null;
        if (OperatingSystem.IsWindows())
            return Paths.Clean(changeTo);
        return environment.RealPath(Path.Combine(current ?? "", changeTo)) ?? current;
    }

    private ModuleFile? FindWorkspace(string? start) =>
        go["GOWORK"] switch
        {
            null or { Text: "auto" } => NearestWorkspace(start),
            { Text: "off" } => null,
            var chosen when Path.IsPathFullyQualified(chosen.Text) => Read(chosen.Text),
            var chosen => throw new GoShimException(
                $"{chosen.Place} is {Wording.Quote(chosen.Text)}, which is not an absolute path",
                "set it to the full path of a go.work file, or to off"
            ),
        };

    private ModuleFile? Nearest(string? start, string name)
    {
        foreach (var folder in Paths.Upwards(start))
        {
            if (Read(Path.Join(folder, name)) is { } file)
                return file;
        }
        return null;
    }

    private ModuleFile? Read(string path) =>
        environment.Files.Parsed(path, Limits.ModuleFile, content => ModuleFile.Scan(path, content));
}
