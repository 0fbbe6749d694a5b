using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Versions;
using GoShim.Updater.Signing;

namespace GoShim.Automation.Releases.Packaging;

/// <summary>What the package registries show. Any of it may be absent.</summary>
public sealed record ProductDetails(string? Description, string? License, string? Maintainer, string? NpmScope);

/// <summary>What is being packaged. <paramref name="Time"/> is the one time that any package records.</summary>
public sealed record Product(string Name, SemanticVersion Version, DateTimeOffset Time, ProductDetails Details)
{
    public string Name { get; } =
        Paths.IsPlainName(Name)
            ? Name
            : throw new GoShimException(
                $"{Wording.Quote(Name)} cannot be a release's name",
                "use letters, digits, dots, hyphens and underscores"
            );

    public IReadOnlyList<PackedFile> Extras { get; init; } = [];

    public string Summary => OneLine(Details.Description) ?? Name;

    public static string? OneLine(string? text) =>
        text?.ReplaceLineEndings(" ").Trim() is { Length: > 0 } line ? line : null;
}

/// <summary>A file inside a package, named with forward slashes.</summary>
public sealed record PackedFile(string Name, byte[] Content, bool Executable = false)
{
    public static PackedFile OfText(string name, string text, bool executable = false) =>
        new(name, Encoding.UTF8.GetBytes(text), executable);

    public static PackedFile Read(string path) => new(Path.GetFileName(path), File.ReadAllBytes(path));

    public PackedFile Under(string folder) => this with { Name = $"{folder}/{Name}" };
}

public sealed record BuiltProgram(string Name, string Path);

/// <summary>The programs for one platform.</summary>
public sealed record TargetBuild(Platform Platform, IReadOnlyList<BuiltProgram> Programs)
{
    /// <summary>True for prebuilt programs that need musl. Go's own are static, and run on any Linux.</summary>
    public bool Musl { get; init; }

    public string Suffix => $"{Platform}{(Musl ? "-musl" : "")}";

    public IEnumerable<PackedFile> Files =>
        Programs.Select(program => new PackedFile(
            program.Name + Platform.ExecutableSuffix,
            File.ReadAllBytes(program.Path),
            Executable: true
        ));
}
