using GoShim.Core;

namespace GoShim.Automation.Releases.Packaging;

/// <summary>NAME.rb: a Homebrew formula that installs the downloads for macOS and Linux.</summary>
internal sealed class HomebrewFormat : IPackageFormat
{
    public string Name => "homebrew";

    public bool TellsVariantsApart => false;

    public bool Takes(TargetBuild build) =>
        build is { Platform: { OS: "darwin" or "linux", Arch: "amd64" or "arm64" }, Musl: false };

    public string SpanningFileName(Product product)
    {
        Download.RequireUrl(product, Name);
        if (!char.IsAsciiLetter(product.Name[0]))
            throw new GoShimException(
                $"a formula cannot be called {product.Name}",
                "give a `name` that begins with a letter"
            );
        return $"{product.Name.ToLowerInvariant()}.rb";
    }

    public void Finish(Product product, IReadOnlyList<TargetBuild> builds, string folder)
    {
        var downloads = builds.ToDictionary(build => build, build => Download.Of(product, build, folder));
        var programs = builds[0].Programs.Select(program => program.Name).ToList();
        var isBare = downloads[builds[0]].IsBare;
        string[] lines =
        [
            "# Written by `goshim release`.",
            $"class {ClassName(product.Name)} < Formula",
            .. Field("desc", product.Summary),
            .. Field("homepage", product.Details.Homepage),
            .. Field("version", $"{product.Version}"),
            .. Field("license", product.Details.License),
            .. builds.GroupBy(build => build.Platform.OS).SelectMany(system => ForSystem(system, downloads)),
            "",
            "  def install",
            .. programs.Select(program =>
                $"    bin.install {(isBare ? $"Dir[{Quote(program + "-*")}].first => " : "")}{Quote(program)}"
            ),
            "  end",
            "",
            "  test do",
            .. programs.Select(program => $"    assert_predicate bin/{Quote(program)}, :executable?"),
            "  end",
            "end\n",
        ];
        File.WriteAllText(Path.Join(folder, SpanningFileName(product)), string.Join('\n', lines));
    }

    /// <summary>If an archive has a single top folder, Homebrew enters it, so the formula need not name it.</summary>
    private static IEnumerable<string> ForSystem(
        IGrouping<string, TargetBuild> system,
        Dictionary<TargetBuild, Download> downloads
    )
    {
        yield return "";
        yield return $"  on_{(system.Key == "darwin" ? "macos" : "linux")} do";
        foreach (var build in system)
        {
            yield return $"    on_{(build.Platform.Arch == "arm64" ? "arm" : "intel")} do";
            yield return $"      url {Quote(downloads[build].Url)}";
            yield return $"      sha256 {Quote(downloads[build].Sha256)}";
            yield return "    end";
        }
        yield return "  end";
    }

    private static string[] Field(string name, string? value) =>
        Product.OneLine(value) is { } line ? [$"  {name} {Quote(line)}"] : [];

    /// <summary>Quotes a Ruby string. # is escaped too, because #{...} would run as Ruby code.</summary>
    private static string Quote(string text)
    {
        var escaped = text.Select(letter =>
            letter switch
            {
                '\\' or '"' or '#' => $"\\{letter}",
                _ when char.IsControl(letter) => $"\\u{(int)letter:x4}",
                _ => $"{letter}",
            }
        );
        return $"\"{string.Concat(escaped)}\"";
    }

    /// <summary>The class name that Homebrew derives from the file's name: my-tool becomes MyTool.</summary>
    private static string ClassName(string name)
    {
        var words = name.ToLowerInvariant()
            .Replace('+', 'x')
            .Split(['-', '_', '.'], StringSplitOptions.RemoveEmptyEntries);
        return string.Concat(words.Select(word => char.ToUpperInvariant(word[0]) + word[1..]));
    }
}
