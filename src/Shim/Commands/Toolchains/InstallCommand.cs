using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Installing;
using GoShim.Core.Projects;
using GoShim.Core.Trust;
using GoShim.Core.Upkeep;
using GoShim.Core.Versions;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Toolchains;

internal static class InstallCommand
{
    private static readonly Flag All = new("all", "Install what every module of this repository needs");
    private static readonly Flag Full = new(
        "full",
        "Take the full archive, with api, doc, misc and test, and replace a toolchain that lacks them"
    );
    private static readonly Flag Archive = new(
        "archive",
        "Install from this file: tar (plain, gz, xz, bz2, zst, lz), zip, 7z or rar",
        "FILE"
    );
    private static readonly Flag Hash = new("sha256", "The SHA-256 that the file must have", "HEX");

    private static readonly Flag Git = new(
        "git",
        "Build Go from this git repository, under the name that you give as REQUEST",
        "URL"
    );
    private static readonly Flag Ref = new(
        "ref",
        "Build it from this branch, tag or commit (default: the main branch)",
        "REF"
    );

    public static CommandSpec Spec =>
        new(
            "install",
            "[REQUEST...]",
            "Install Go toolchains, or build `tip` from source; with no version, install this folder's",
            "install 1.27 stable",
            Run
        )
        {
            Flags = [All, Full, Archive, Hash, Git, Ref, Flag.Json],
            Completes = Operand.Request,
        };

    private static int Run(Invocation call)
    {
        var requests = call.Operands.ConvertAll(call.RequestOf);
        var fromArchive = call.Has(Archive) || call.Has(Hash);
        bool[] ways = [requests.Count > 0, call.Has(All), fromArchive];
        if (ways.Count(isGiven => isGiven) > 1)
            throw call.Misuse("give only one of these: versions, --all or --archive");

        call.Parts.Sweeper.Sweep();
        var installs = call.Parts.NewInstallBatch(fullArchives: call.Has(Full));
        List<InstallResult> results;
        if (call.Has(Git) || call.Has(Ref))
            results = [FromSource(call, requests)];
        else if (fromArchive)
            results = call.Batch.Collect([ArchiveOf(call)], call.Parts.Installer.Install);
        else if (requests.Count > 0)
            results = installs.Install(requests, call.Parts.SourceBuilds.InstallIfBuilt, call.Batch);
        else if (call.Has(All))
            results = InstallForModules(call, installs);
        else
            results = call.Batch.Collect<string?, InstallResult>([null], installs.InstallFor);

        // Several requests or modules may mean one toolchain.
        return call.ReportList([.. results.DistinctBy(result => result.Toolchain)], ToJson, ToText);
    }

    private static InstallResult FromSource(Invocation call, List<Request> requests)
    {
        if (requests is not [LinkRequest link])
            throw call.Misuse(
                "--git and --ref build one toolchain, under a name that is not a version",
                "as in `goshim install mine --git URL --ref BRANCH`"
            );
        var url = call.Value(Git) is { } given && !given.Contains(':') ? call.FullPath(given) : call.Value(Git);
        return call.Parts.SourceBuilds.Install(link.Name, call.Parts.SourceBuilds.At(url, call.Value(Ref)));
    }

    private static List<InstallResult> InstallForModules(Invocation call, InstallBatch installs)
    {
        var root = call.Project.Root;
        var modules = ModuleScan.Find(root);
        if (modules.Count == 0)
            throw new GoShimException(
                $"there is no module in {root}",
                "run this inside a repository that has a go.mod"
            );
        return installs.InstallFor(modules.ConvertAll(module => module.Folder), call.Batch);
    }

    private static ArchiveFile ArchiveOf(Invocation call)
    {
        if (call.PathValue(Archive) is { } path && call.Value(Hash) is { } hash && Sha256.IsHex(hash))
            return new(path, hash.ToLowerInvariant());
        throw call.Misuse(
            "--archive needs --sha256, with the file's hash as 64 hex digits",
            "take the hash from the download page, not from the file itself"
        );
    }

    private static JsonObject ToJson(InstallResult result) =>
        new()
        {
            ["name"] = result.Toolchain.Name,
            ["path"] = result.Toolchain.Root,
            ["new"] = result.IsNew,
        };

    private static string ToText(List<InstallResult> results) => Table.Lines(results.Select(ToLine));

    private static string ToLine(InstallResult result) =>
        result.IsNew ? $"{result.Toolchain.Name} is installed" : $"{result.Toolchain.Name} is already installed";
}
