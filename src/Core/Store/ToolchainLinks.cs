using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Versions;

namespace GoShim.Core.Store;

/// <summary>Names for toolchains that goshim did not install. Their files are never touched.</summary>
public sealed class ToolchainLinks(Home home, OwnFiles ownFiles, StateFile state, Settings settings)
{
    /// <summary>The folder of a removed link, and whether the `default` setting still names the link.</summary>
    public sealed record Removal(string Folder, bool WasDefault);

    public static bool IsName(string name) => Request.TryParse(name) is LinkRequest link && link.Name == name;

    /// <summary>The error for a link whose `go` is no longer there.</summary>
    public static GoShimException Broken(string problem, string name) =>
        new(problem, $"run `goshim link {name} DIR`, or `goshim unlink {name}`");

    public Toolchain Add(string name, string folder)
    {
        var toolchain = new Toolchain(name, ToolchainKind.Linked, FileReader.RealPath(folder) ?? folder, null);
        if (!FileReader.IsExecutable(toolchain.Go))
            throw new GoShimException(
                $"{folder} is not a Go toolchain: there is no program {toolchain.Go}",
                "name the folder that `go env GOROOT` prints for that Go"
            );
        if (ShimIdentity.IsShim(toolchain.Go))
            throw new GoShimException(
                $"{toolchain.Go} is a goshim, not a real Go",
                "name the folder that holds a real toolchain"
            );
        // goshim may replace a folder in there, but it promises never to touch a linked toolchain's files.
        if (Paths.IsWithin(toolchain.Root, FileReader.RealPath(home.Toolchains) ?? home.Toolchains))
            throw new GoShimException(
                $"{folder} is a toolchain that goshim installed",
                "ask for it by its version instead"
            );

        state.Set(StateTable.Links, name, toolchain.Root);
        return toolchain;
    }

    public Removal Remove(string name)
    {
        var folder = state.Get(StateTable.Links, name)
            ?? throw new GoShimException(
                $"no toolchain is linked as {Wording.Quote(name)}",
                Wording.DidYouMean(name, state.Keys(StateTable.Links)) ?? "`goshim list` shows the links"
            );
        if (ownFiles.IsBuildOrWas(folder))
            throw new GoShimException(
                $"{name} is a Go that goshim built, so it cannot be unlinked",
                $"`goshim uninstall {name}` removes it"
            );
        var wasDefault = settings[Setting.DefaultRequest].Text == name;
        state.Set(StateTable.Links, name, null);
        return new(folder, wasDefault);
    }
}
