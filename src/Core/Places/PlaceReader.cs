using GoShim.Core.Configuration;
using GoShim.Core.Selection;
using GoShim.Core.Text;
using GoShim.Core.Versions;
using Microsoft.Extensions.FileSystemGlobbing;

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
        // Most such files have nothing to do with Go, so their faults are none of goshim's business.
        var isAboutGo =
            format == PlaceFormat.Module || file.NamesGo || (format == PlaceFormat.Pin && pins.Parse(path) is not null);
        if (isAboutGo && MergeConflict.Find(path, content) is { } conflict)
            throw conflict.ToError();
        return format switch
        {
            PlaceFormat.Module => InModule(file),
            PlaceFormat.Pin => InPinFile(file),
            _ => file.MayNameGo ? InBuildFile(file, format) : [],
        };
    }

    /// <summary>The files of its own repository that a CI file of GitLab includes.</summary>
    public List<string> IncludedBy(string path, string repository)
    {
        var text = GoShimException.IgnoringErrors(() => TextFile.Decode(environment.Files.Read(path)).Text) ?? "";
        if (!text.Contains("include", StringComparison.Ordinal))
            return [];
        var documents = GoShimException.IgnoringErrors(() => YamlValue.Parse(text, path)) ?? [];
        var patterns = documents
            .SelectMany(GitLabPipeline.LocalIncludes)
            .Where(pattern => !pattern.Contains("..", StringComparison.Ordinal))
            .ToList();
        if (patterns.Count == 0)
            return [];
        var matcher = new Matcher(StringComparison.Ordinal);
        matcher.AddIncludePatterns(patterns.Select(pattern => pattern.Replace("**.", "**/*.")));
        return [.. GoShimException.IgnoringErrors(() => matcher.GetResultsInFullPath(repository).ToList()) ?? []];
    }

    private static List<Place> InBuildFile(PlaceFile file, PlaceFormat format)
    {
        try
        {
            return file.PlacesOf(MentionsIn(file, format), isYaml: format != PlaceFormat.Dockerfile);
        }
        catch (NotYamlException) when (!file.NamesGo || file.IsKeptWhole)
        {
            return [];
        }
    }

    private static IEnumerable<Mention> MentionsIn(PlaceFile file, PlaceFormat format)
    {
        var variables = new Interpolation(file.Path);
        if (format == PlaceFormat.Dockerfile)
            return new Dockerfile(file.Text, variables).Mentions();
        return YamlValue
            .Parse(file.Text, file.Path)
            .SelectMany(root =>
                format switch
                {
                    PlaceFormat.Workflow => new Workflow(root, variables).Mentions(),
                    PlaceFormat.GitLab => new GitLabPipeline(root, variables).Mentions(),
                    _ => new ComposeFile(root, variables).Mentions(),
                }
            );
    }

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

    private List<Place> InPinFile(PlaceFile file) =>
        pins.Parse(file.Path) is { } pin ? [file.PlaceAt(pin.Line, PlaceKind.Pin, $"{pin.Request}", pin.Meant)] : [];
}
