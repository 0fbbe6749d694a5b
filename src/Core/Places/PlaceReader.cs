using GoShim.Core.Configuration;
using GoShim.Core.Selection;
using GoShim.Core.Text;
using GoShim.Core.Versions;
using YamlDotNet.Core;

namespace GoShim.Core.Places;

/// <summary>Reads the places in one file. A launch never uses this.</summary>
public sealed class PlaceReader(ModuleFinder modules, PinFinder pins, TrackedEnvironment environment)
{
    public List<Place> In(string path, PlaceFormat format)
    {
        var content = environment.Files.Read(path, format == PlaceFormat.Module ? Limits.ModuleFile : Limits.SmallFile);
        if (content is null)
            return [];
        var file = new PlaceFile(path, TextFile.Parse(content, path).Text);
        var places = format switch
        {
            PlaceFormat.Module => InModule(file),
            PlaceFormat.Pin => InPinFile(file),
            // Most such files have nothing to do with Go, so their faults are none of goshim's business.
            _ when !file.MayNameGo => null,
            _ => InBuildFile(file, format),
        };
        if (places is not null && MergeConflict.Find(path, content) is { } conflict)
            throw conflict.ToError();
        return places ?? [];
    }

    internal static List<Place> InBuildFile(PlaceFile file, PlaceFormat format)
    {
        try
        {
            return file.PlacesOf(MentionsIn(file, format), isYaml: format != PlaceFormat.Dockerfile);
        }
        // The parser reports some faults with the second kind of exception.
        catch (Exception error) when (error is YamlException or InvalidOperationException)
        {
            var line = (int?)(error as YamlException)?.Start.Line ?? 1;
            return
            [
                new(file.Path, line, PlaceKind.Image, "?", Request: null)
                {
                    Doubt = "goshim cannot read the file as YAML",
                },
            ];
        }
    }

    private static IEnumerable<Mention> MentionsIn(PlaceFile file, PlaceFormat format)
    {
        var variables = new Interpolation(file.Path);
        if (format == PlaceFormat.Dockerfile)
            return new Dockerfile(file.Text, variables).Mentions();
        return YamlValue
            .Parse(file.Text)
            .SelectMany(root =>
                format switch
                {
                    PlaceFormat.Workflow => new Workflow(root, variables).Mentions(),
                    PlaceFormat.GitLab => new GitLabPipeline(root, variables).Mentions(),
                    _ => InCompose(root, variables),
                }
            );
    }

    /// <summary>A compose file's variables come from outside it, so only their defaults are known.</summary>
    private static IEnumerable<Mention> InCompose(YamlValue root, Interpolation variables) =>
        root["services"]
            .Members.Values.SelectMany(service =>
                Mention.AllIn(service["image"].Scalar, text => variables.OfShell(text, _ => []), Mention.OfImage)
            );

    private List<Place> InModule(PlaceFile file)
    {
        List<Place> places = [];
        var module = modules.ReadIfPossible(file.Path);
        if (module is { Go: { } go, GoVersion: { } version })
            places.Add(file.PlaceAt(go.Number, PlaceKind.GoLine, $"go {go.Value}", SeriesRequest.Onwards(version)));
        if (module is { Toolchain: { } line, LeavesToDefault: false })
        {
            var request = Request.FromToolchainName(line.Value);
            places.Add(file.PlaceAt(line.Number, PlaceKind.ToolchainLine, $"toolchain {line.Value}", request));
        }
        return places;
    }

    /// <returns>Null if the file names no Go.</returns>
    private List<Place>? InPinFile(PlaceFile file) =>
        pins.Parse(file.Path) is { } pin ? [file.PlaceAt(pin.Line, PlaceKind.Pin, $"{pin.Request}", pin.Meant)] : null;
}
