using System.Text.Json;
using GoShim.Core;
using GoShim.Core.Processes;
using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Automation.Tools;

/// <summary>The module that a tool comes from, downloaded.</summary>
/// <param name="Id">module@version.</param>
/// <param name="H1">Its hash.</param>
/// <param name="GoLine">Null if its go.mod has none.</param>
public sealed record ToolModule(string Id, string H1, GoVersion? GoLine);

/// <summary>Finds and downloads tools' modules.</summary>
public sealed class ToolModules(ToolGo go)
{
    private sealed record Found(string Path, string Version);

    /// <summary>The tool, with a query such as "latest" replaced by the version that it means today.</summary>
    public ToolSpec WithExactVersion(ToolSpec tool) => tool with { Version = Find(tool).Version };

    public ToolModule Download(ToolSpec tool)
    {
        var found = Find(tool);
        var id = $"{found.Path}@{found.Version}";
        var result = go.LookUp(tool, ["mod", "download", "-json", id]);
        var answer = AnswerOf(result);
        var error = answer.Text("Error");
        // If a module needs a newer Go, `go` still downloads and verifies it before reporting the error.
        var succeeded = result.ExitCode == 0 || GoVersion.DemandedIn(error) is not null;
        if (!succeeded || answer.Text("Sum") == "")
        {
            var transcript = go.TranscriptOf(result with { Output = error }, tool);
            throw new GoShimException($"cannot download {id}{transcript}", "check GOPROXY and GOSUMDB");
        }
        return new(id, answer.Text("Sum"), ToolGo.GoLineOf(answer.Text("GoMod")));
    }

    private static JsonElement AnswerOf(ChildResult result)
    {
        using var document = JsonReading.TryParse(Encoding.UTF8.GetBytes(result.Output), JsonValueKind.Object);
        return document?.RootElement.Clone() ?? default;
    }

    /// <summary>
    /// Like `go install`, asks one proxy about every module that could contain the package before it tries the next
    /// proxy. Otherwise a private package's name would leak to a public proxy.
    /// </summary>
    private Found Find(ToolSpec tool)
    {
        var goProxy = go.LookUp(tool, ["env", "GOPROXY"]).Output.Trim();
        List<ChildResult> failures = [];
        foreach (var range in goProxy.AsSpan().SplitAny(',', '|'))
        {
            var endOfEntry = range.End.Value;
            if (FindThrough(goProxy[..endOfEntry], tool, out failures) is { } found)
                return found;
            var passesOnAnyError = goProxy.AsSpan(endOfEntry).StartsWith('|');
            if (!passesOnAnyError && failures.Exists(IsMoreThanNotFound))
                break;
        }
        var telling = failures.Find(IsMoreThanNotFound) ?? failures[0];
        throw new GoShimException(
            $"cannot find {tool}{go.TranscriptOf(telling, tool)}",
            $"check the package and version ({tool.Place}), and GOPROXY"
        );
    }

    /// <summary>The module with the longest path that could hold the package, which is Go's rule too.</summary>
    private Found? FindThrough(string proxies, ToolSpec tool, out List<ChildResult> failures)
    {
        failures = [];
        foreach (var path in ToolSpec.ModulePathsFor(tool.Package))
        {
            var result = go.LookUp(tool, ["list", "-m", "-json", $"{path}@{tool.Version}"], proxies);
            var version = AnswerOf(result).Text("Version");
            if (result.ExitCode == 0 && version != "")
                return new(path, version);
            failures.Add(result);
        }
        return null;
    }

    private static bool IsMoreThanNotFound(ChildResult result)
    {
        bool Says(string words) => result.Errors.Contains(words, StringComparison.Ordinal);
        return (Says("reading http") || Says("Get \"http")) && !Says(": 404") && !Says(": 410");
    }
}
