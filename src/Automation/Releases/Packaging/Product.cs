using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Versions;

namespace GoShim.Automation.Releases.Packaging;

/// <summary>What the package registries show. Any of it may be absent.</summary>
public sealed record ProductDetails(string? Description, string? License, string? Maintainer, string? NpmScope)
{
    /// <summary>The repository's web address.</summary>
    public string? Repository { get; init; }

    public string? Homepage
    {
        get => field ?? Repository;
        init;
    }
}

/// <summary>What archives are called, and where they will be.</summary>
public sealed record Naming
{
    /// <summary>Without the ending. Null for NAME-VERSION-OS-ARCH.</summary>
    public TextTemplate? Archive { get; init; }

    /// <summary>The folder at an archive's top; null for none.</summary>
    public TextTemplate? Folder { get; init; }

    /// <summary>Where ${file} can be downloaded once it is published; null if that is not known.</summary>
    public TextTemplate? DownloadUrl { get; init; }

    public Renames Renames { get; init; } = new(null);
}

/// <summary>
/// The manifest's formats. A rebuild follows the one that it finds, since every byte is to come out again.
/// </summary>
public enum PackageRules
{
    Format1 = 1,
    Format2,
    Format3,
}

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

    public Naming Naming { get; init; } = new();

    /// <summary>What ${name} may stand for in its templates.</summary>
    public Placeholders Values
    {
        get =>
            (
                field
                ?? Placeholders
                    .None.With("version", $"{Version}")
                    .With("tag", Version.Tag)
                    .With("escaped-tag", Version.Tag)
            ).With("name", Name);
        init;
    }

    /// <summary>The Go that built the programs, if one did.</summary>
    public GoVersion? Compiler { get; init; }

    public PackageRules Rules { get; init; } = PackageRules.Format3;

    public bool IsFormat1 => Rules == PackageRules.Format1;

    public string Summary => OneLine(Details.Description) ?? Name;

    /// <summary>
    /// A prerelease sorts before its release by a tilde in dpkg and rpm, and a hyphen would start a revision.
    /// </summary>
    public string TildeVersion =>
        Version.IsPrerelease ? $"{Version.Core}~{Version.Prerelease.Replace('-', '.')}" : Version.Core;

    /// <summary>The same for a file's name, where GitHub would replace the tilde.</summary>
    public string FileVersion => IsFormat1 ? TildeVersion : TildeVersion.Replace('~', '-');

    public static string? OneLine(string? text) =>
        text?.ReplaceLineEndings(" ").Trim() is { Length: > 0 } line ? line : null;

    /// <summary>The value of a template that names a file or a folder.</summary>
    public static string NameFrom(TextTemplate template, Placeholders values)
    {
        var name = values.Expand(template);
        if (Paths.IsPlainName(name) && !name.EndsWith('.'))
            return name;
        throw new GoShimException(
            $"{template.Place}: {Wording.Quote(name)} would not keep its name when it is uploaded",
            "use letters, digits, dots, hyphens and underscores"
        );
    }
}

/// <summary>A file inside a package, named with forward slashes.</summary>
public sealed record PackedFile(string Name, byte[] Content, bool Executable = false)
{
    public bool IsReadme => IsReadmeName(Name);

    /// <summary>True for a folder that a package owns, and so removes again.</summary>
    public bool IsFolder { get; init; }

    public static PackedFile OfText(string name, string text, bool executable = false) =>
        new(name, Encoding.UTF8.GetBytes(text), executable);

    public static PackedFile Read(string path) => new(Path.GetFileName(path), File.ReadAllBytes(path));

    public static bool IsReadmeName(string name) => StemOf(name) is "README";

    public static bool IsLicenceName(string name) =>
        StemOf(name).Split('-', '_')
            is ["LICENSE" or "LICENCE" or "COPYING" or "UNLICENSE" or "NOTICE", ..]
                or [.., "NOTICES"];

    public PackedFile Under(string folder) => this with { Name = $"{folder}/{Name}" };

    /// <returns>Empty for what is in a folder, or is source code such as license.go.</returns>
    private static string StemOf(string name) =>
        name.Contains('/') || Path.GetExtension(name) is ".go" or ".sh" or ".tmpl"
            ? ""
            : name.Split('.')[0].ToUpperInvariant();
}

/// <param name="Path">Where it is, or will be once it is built.</param>
public sealed record BuiltProgram(string Name, string Path);

/// <summary>The programs for one target.</summary>
public sealed record TargetBuild(Target Target, IReadOnlyList<BuiltProgram> Programs)
{
    public Platform Platform => Target.Platform;

    /// <summary>True for prebuilt programs that need musl. Go's own are static, and run on any Linux.</summary>
    public bool Musl { get; init; }

    public string Suffix => $"{Platform}{Target.VariantSuffix}{(Musl ? "-musl" : "")}";

    public IEnumerable<PackedFile> Files =>
        Programs.Select(program => new PackedFile(
            program.Name + Platform.ExecutableSuffix,
            File.ReadAllBytes(program.Path),
            Executable: true
        ));
}
