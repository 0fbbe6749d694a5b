using GoShim.Automation.Releases;
using GoShim.Automation.Releases.Packaging;
using GoShim.Shim.Cli;

namespace GoShim.Shim.Commands.Releases;

internal static class ReleasePackageCommand
{
    private static readonly Flag Name = new("name", "The program's name, which its files begin with; required", "NAME");
    private static readonly Flag Format = new(
        "format",
        "archive, npm, wheel, deb, rpm, homebrew or scoop; may be repeated (default: npm and wheel)",
        "FORMAT"
    );
    private static readonly Flag Description = new("description", "One line for the package registries", "TEXT");
    private static readonly Flag License = new("license", "The licence's name, for the package registries", "TEXT");

    private static readonly Flag Source = new(
        "repository",
        "The repository's web address, for the package registries",
        "URL"
    );
    private static readonly Flag DownloadUrl = new(
        "download-url",
        "Where ${file} will be, for homebrew and scoop (default: the repository's release)",
        "URL"
    );

    private static readonly Flag Extra = new("file", "A file to pack beside the program; may be repeated", "FILE");

    public static CommandSpec Spec =>
        new(
            "release package",
            "DIR",
            "Package the prebuilt programs in DIR, which are named NAME-OS-ARCH",
            "release package dist --name app --version 1.2.3",
            Run
        )
        {
            Flags = [Name, ReleaseSigningCommands.Version, Format, Description, License, Source, DownloadUrl, Extra],
        };

    private static int Run(Invocation call)
    {
        var packager = call.Parts.PrebuiltPackager;
        var folder = call.FullPath(call.Operands[0]);
        var name = call.Value(Name) ?? throw call.Misuse("--name is required");
        var repository = call.Value(Source) is { } url
            ? Repository.TryParse(url) ?? throw call.Misuse("--repository is not a repository's address")
            : null;
        var details = new ProductDetails(call.Value(Description), call.Value(License), Maintainer: null, NpmScope: null)
        {
            Repository = repository?.ToString(),
        };
        var downloads = call.Value(DownloadUrl) is { } template
            ? new(template, "--download-url")
            : repository?.DownloadUrl();
        var product = new Product(name, ReleaseSigningCommands.RequiredVersion(call), packager.Time, details);
        var formats = PackageFormats.Parse(call.Has(Format) ? call.Values(Format) : ["npm", "wheel"], "--format");

        var extras = call.Values(Extra).Select(call.FullPath).Select(PackedFile.Read);
        var builds = packager.Package(
            folder,
            product with
            {
                Extras = [.. extras],
                Naming = new() { DownloadUrl = downloads },
            },
            formats
        );
        var platforms = string.Join(", ", builds.Select(build => build.Suffix));
        return call.Print($"packaged {name} {product.Version} for {platforms} in {folder}");
    }
}
