using GoShim.Automation.Releases.Packaging;
using GoShim.Shim.Cli;

namespace GoShim.Shim.Commands.Releases;

internal static class ReleasePackageCommand
{
    private static readonly Flag Name = new("name", "The program's name, which its files begin with; required", "NAME");
    private static readonly Flag Format = new(
        "format",
        "archive, npm, wheel or deb; may be repeated (default: npm and wheel)",
        "FORMAT"
    );
    private static readonly Flag Description = new("description", "One line for the package registries", "TEXT");
    private static readonly Flag License = new("license", "The licence's name, for the same", "TEXT");

    private static readonly Flag Extra = new("file", "A file to pack beside the program; may be repeated", "FILE");

    public static CommandSpec Spec =>
        new(
            "release package",
            "DIR",
            "Package prebuilt programs, named NAME-OS-ARCH, beside themselves",
            "release package dist --name app --version 1.2.3",
            Run
        )
        {
            Flags = [Name, ReleaseSigningCommands.Version, Format, Description, License, Extra],
        };

    private static int Run(Invocation call)
    {
        var packager = call.Parts.PrebuiltPackager;
        var folder = call.FullPath(call.Operands[0]);
        var name = call.Value(Name) ?? throw call.Misuse("--name is required");
        var details = new ProductDetails(
            call.Value(Description),
            call.Value(License),
            Maintainer: null,
            NpmScope: null
        );
        var product = new Product(name, ReleaseSigningCommands.RequiredVersion(call), packager.Time, details);
        var formats = PackageFormats.Parse(call.Has(Format) ? call.Values(Format) : ["npm", "wheel"], "--format");

        var extras = call.Values(Extra).Select(call.FullPath).Select(PackedFile.Read);
        var builds = packager.Package(folder, product with { Extras = [.. extras] }, formats);
        var platforms = string.Join(", ", builds.Select(build => build.Suffix));
        return call.Print($"packaged {name} {product.Version} for {platforms} in {folder}");
    }
}
