using GoShim.Core.Configuration;
using GoShim.Core.Editing;
using GoShim.Core.Files;
using GoShim.Core.Places;
using GoShim.Core.Reports;
using GoShim.Core.Versions;
using GoShim.Shim;
using GoShim.Shim.Output;

namespace GoShim.Tests.Places;

/// <summary>A repository of real files, in which goshim's parts run in process. Its origin is an index in a folder.</summary>
internal sealed class Repository : IDisposable
{
    private readonly string root = FileReader.RealPath(Directory.CreateTempSubdirectory("goshim-test-").FullName);

    public Repository()
    {
        Directory.CreateDirectory(PathOf(".git"));
        var releases = "1.30.1 1.27.5 1.27.3 1.26.12 1.26.10"
            .Split(' ')
            .Select(version =>
                $$"""{"version":"go{{version}}","stable":true,"files":[{"filename":"{{FakeSite.FileName($"go{version}")}}","os":"{{Platform.Current.OS}}","arch":"{{Platform.Current.Arch}}","version":"go{{version}}","sha256":"{{new string('a', 64)}}","size":1,"kind":"archive"}]}"""
            );
        this["../origin/index.json"] = $"[{string.Join(',', releases)}]";
    }

    public string this[string name]
    {
        get => File.ReadAllText(PathOf(name));
        set => Write(name, Encoding.UTF8.GetBytes(value));
    }

    public string PathOf(string name) => Path.GetFullPath(name, Path.Join(root, "project"));

    public void Write(string name, byte[] content)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name)));
        File.WriteAllBytes(PathOf(name), content);
    }

    public PlaceReport Survey()
    {
        var parts = NewParts();
        return parts.PlaceSurvey.Of(Inventory.OfWhole(parts.Projects.Current));
    }

    /// <summary>`goshim pin --everywhere`, with a version or without one.</summary>
    public PlacePlan PinEverywhere(string version = null)
    {
        var parts = NewParts();
        var project = parts.Projects.Current;
        var pin = version is null ? null : parts.PinEditor.Plan(project.PinPath, Request.TryParse(version));
        var inventory = Inventory.OfWhole(project);
        return parts
            .ProjectEditor.Edit(project.Root, edit => parts.RepositoryPinner.Write(pin, inventory, edit))
            .Places;
    }

    public void Dispose() => FileMoves.TryDelete(root);

    private CompositionRoot NewParts()
    {
        var variables = new Dictionary<string, string>
        {
            ["HOME"] = PathOf("../user"),
            ["USERPROFILE"] = PathOf("../user"),
            ["GOENV"] = "off",
            ["GOSHIM_HOME"] = PathOf("../home"),
            ["GOSHIM_SOURCES"] = "origin",
            ["GOSHIM_ORIGIN"] = PathOf("../origin"),
            ["GOSHIM_OFFLINE"] = "on",
        };
        var environment = new TrackedEnvironment { Variables = variables, WorkingFolder = PathOf(".") };
        return new(environment, new Terminal { Errors = Stream.Null }, new(environment, "goshim"));
    }
}
