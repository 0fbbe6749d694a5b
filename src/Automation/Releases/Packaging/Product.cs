using System.Text.Unicode;
using GoShim.Core;
using GoShim.Core.Files;
using GoShim.Core.Text;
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

/// <summary>The names of a release's archives, and the URL that they will be downloaded from.</summary>
public sealed record Naming
{
    /// <summary>The archive's name without its extension. Null for NAME-VERSION-OS-ARCH.</summary>
    public TextTemplate? Archive { get; init; }

    /// <summary>The folder at an archive's top; null for none.</summary>
    public TextTemplate? Folder { get; init; }

    /// <summary>Where ${file} can be downloaded once it is published; null if that is not known.</summary>
    public TextTemplate? DownloadUrl { get; init; }

    public Renames Renames { get; init; } = new(null);
}

/// <summary>The product to package. <paramref name="Time"/> is the only timestamp in any package.</summary>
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

    /// <summary>The values of the ${name} placeholders in the product's templates.</summary>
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

    /// <summary>The Go version that built the programs; null for prebuilt programs.</summary>
    public GoVersion? Compiler { get; init; }

    public string Summary => OneLine(Details.Description) ?? Name;

    /// <summary>
    /// The version for dpkg and rpm: 1.2.3-rc.1 becomes 1.2.3~rc.1. A tilde makes a prerelease sort before its release,
    /// while a hyphen would start the package's revision.
    /// </summary>
    public string TildeVersion =>
        Version.IsPrerelease ? $"{Version.Core}~{Version.Prerelease.Replace('-', '.')}" : Version.Core;

    /// <summary><see cref="TildeVersion"/> for a file's name, where GitHub would replace the tilde.</summary>
    public string FileVersion => TildeVersion.Replace('~', '-');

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

    /// <summary>True for a folder that the package owns, and that is removed when it is uninstalled.</summary>
    public bool IsFolder { get; init; }

    /// <summary>The text of a README or a licence, for a package's metadata.</summary>
    public string Text => TextFile.Decode(Content, EncodingWithoutMark).Text;

    /// <summary>These rules decide a package's bytes, so they are part of manifest format 3.</summary>
    private Encoding EncodingWithoutMark =>
        Content switch
        {
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(Content) ? Encoding.UTF8 : Encoding.Latin1,
        };

    public static PackedFile OfText(string name, string text, bool executable = false) =>
        new(name, Encoding.UTF8.GetBytes(text), executable);

    public static PackedFile Read(string path) => new(Path.GetFileName(path), File.ReadAllBytes(path));

    public static bool IsReadmeName(string name) => StemOf(name) is "README";

    public static bool IsLicenceName(string name) =>
        StemOf(name).Split('-', '_')
            is ["LICENSE" or "LICENCE" or "COPYING" or "UNLICENSE" or "NOTICE", ..]
                or [.., "NOTICES"];

    public PackedFile Under(string folder) => this with { Name = $"{folder}/{Name}" };

    /// <returns>
    /// The upper-case name up to its first dot. Empty for a file in a subfolder, and for source code such as
    /// license.go.
    /// </returns>
    private static string StemOf(string name) =>
        name.Contains('/') || Path.GetExtension(name) is ".go" or ".sh" or ".tmpl"
            ? ""
            : name.Split('.')[0].ToUpperInvariant();
}

/// <param name="Path">Where the program is, or will be once it is built.</param>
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
