using GoShim.Core.Files;
using GoShim.Core.Processes;

namespace GoShim.Core.Configuration;

/// <summary>
/// Finds the home: GOSHIM_HOME, else the user's default home if it exists, else the home that the running executable is
/// installed in. A read-only home becomes the base home of the user's default home.
/// </summary>
/// <param name="startedAs">The first word of goshim's command line.</param>
public sealed class HomeFinder(TrackedEnvironment environment, string startedAs)
{
    public Home Find()
    {
        if (environment.Variable(Home.Variable) is { } chosen)
            return OverIfReadOnly(At(chosen));
        var own = Home.Default(environment);
        if (own is not null && (!Path.IsPathFullyQualified(own) || environment.Exists(own)))
            return WithBaseAroundProgram(At(own));
        if (AroundProgram() is { } installed)
            return OverIfReadOnly(installed);
        return At(
            own
                ?? throw new GoShimException(
                    "cannot tell where your home folder is",
                    $"set {Home.Variable} to the folder for toolchains"
                )
        );
    }

    // A relative path is refused: it would mean a different home in each working folder, and a cloned repository could
    // supply that home's files.
    private static Home At(string root)
    {
        if (!Path.IsPathFullyQualified(root))
            throw new GoShimException(
                $"goshim's home, {Wording.Quote(root)}, is not an absolute path",
                $"set {Home.Variable} to a full path"
            );
        return new(Paths.Clean(NativeText.RequireUnicode(root)));
    }

    private Home OverIfReadOnly(Home found)
    {
        if (!environment.IsReadOnlyFolder(found.Root))
            return found;
        if (Home.Default(environment) is not { } own || !Path.IsPathFullyQualified(own) || At(own).Root == found.Root)
            return found;
        var canBeMade = FileReader.IsWritableFolder(Paths.Upwards(own).FirstOrDefault(Directory.Exists) ?? own);
        return canBeMade ? At(own) with { Base = found } : found;
    }

    /// <summary>
    /// If the running executable is installed in another, read-only home, uses that home as the base home. Otherwise a
    /// user who creates their own home would lose the toolchains that came with the executable.
    /// </summary>
    private Home WithBaseAroundProgram(Home own)
    {
        if (Environment.ProcessPath is not { } program || Paths.IsWithin(program, own.Root))
            return own;
        var around = HomeWith(ShimIdentity.OwnPath);
        var isBase = around is not null && environment.IsReadOnlyFolder(around.Root);
        return isBase && !environment.IsSameFolder(around!.Root, own.Root) ? own with { Base = around } : own;
    }

    /// <summary>
    /// Finds the home that the running executable is installed in. A package manager keeps the executable elsewhere,
    /// and only the link that started it is in a home, so the link's path is tried too.
    /// </summary>
    private Home? AroundProgram()
    {
        if (Environment.ProcessPath is null)
            return null;
        return HomeWith(ShimIdentity.OwnPath) ?? HomeWith(StartPath(startedAs));
    }

    private string? StartPath(string word) =>
        Path.GetFileName(word) == word ? Command.FindOnPath(word, environment.Variable("PATH")).FirstOrDefault() : word;

    private Home? HomeWith(string? program)
    {
        var bin = Path.GetDirectoryName(program);
        if (Path.GetFileName(bin) != "bin" || !Path.IsPathFullyQualified(bin!))
            return null;
        var home = At(Path.GetDirectoryName(bin)!);
        var holdsThisFile = Paths.Same(environment.RealPath(home.Program("goshim")), ShimIdentity.OwnPath);
        return holdsThisFile && IsHome(home) ? home with { IsAroundProgram = true } : null;
    }

    /// <summary>
    /// True if the folder really is a goshim home. A bin folder is not enough, because /usr/local has one too. A home
    /// that goshim 0.1.0 set up has no marker file, and is recognized by its contents.
    /// </summary>
    private bool IsHome(Home home)
    {
        if (environment.Exists(home.SetupMark))
            return true;
        string[] contents = [home.Toolchains, home.ConfigFile, home.StateFile];
        return environment.Exists(home.Locks) && contents.Any(environment.Exists);
    }
}
