using System.Buffers.Text;
using GoShim.Core.Trust;
using GoShim.Updater.Signing;

namespace GoShim.Automation.Releases.Packaging;

/// <summary>
/// A wheel for each platform. The programs are its scripts, so pip puts them on PATH as they are, and no Python runs.
/// </summary>
public sealed class WheelFormat : IPackageFormat
{
    public string Name => "wheel";

    /// <summary>
    /// The version in PEP 440's form. A prerelease that it has no word for becomes a development release, with the
    /// label kept after a plus.
    /// </summary>
    public static string Pep440(SemanticVersion version)
    {
        var label = version.Prerelease.ToLowerInvariant();
        var suffix = label == "" ? "" : Pep440Prerelease(label);
        var keptLabel = suffix is null ? label : "";
        var localParts = $"{keptLabel}.{version.Build}"
            .ToLowerInvariant()
            .Split(['.', '-'], StringSplitOptions.RemoveEmptyEntries);
        var local = localParts.Length == 0 ? "" : "+" + string.Join('.', localParts);
        return version.Core + (suffix ?? ".dev0") + local;
    }

    public bool Write(Product product, TargetBuild build, string folder)
    {
        var programs = build.Files.ToList();
        var tags = Tags(build, programs);
        if (tags.Length == 0)
            return false;
        var words = product.Name.ToLowerInvariant().Split(['-', '_', '.', '+'], StringSplitOptions.RemoveEmptyEntries);
        var stem = $"{string.Join('_', words)}-{Pep440(product.Version)}";
        var info = $"{stem}.dist-info";
        List<PackedFile> files =
        [
            .. programs.Select(file => file.Under($"{stem}.data/scripts")),
            .. StableArchives
                .Sorted(product.Extras)
                .Select(file => file.Under($"{stem}.data/data/share/doc/{product.Name}")),
            PackedFile.OfText($"{info}/METADATA", Metadata(product)),
            PackedFile.OfText($"{info}/WHEEL", WheelFile(tags)),
        ];
        files.Add(Record($"{info}/RECORD", files));

        var fileName = $"{stem}-py3-none-{string.Join('.', tags)}.whl";
        File.WriteAllBytes(Path.Join(folder, fileName), StableArchives.Zip(files, product.Time));
        return true;
    }

    /// <returns>Null if PEP 440 has no word for the label.</returns>
    private static string? Pep440Prerelease(string label)
    {
        var word = new string([.. label.TakeWhile(char.IsAsciiLetter)]);
        var number = label[word.Length..].TrimStart('.', '-');
        var kind = word switch
        {
            "a" or "alpha" => "a",
            "b" or "beta" => "b",
            "c" or "rc" or "pre" or "preview" => "rc",
            "dev" => ".dev",
            _ => null,
        };
        if (kind is null || !number.All(char.IsAsciiDigit))
            return null;
        return kind + number.TrimStart('0').PadLeft(1, '0');
    }

    private static string Metadata(Product product)
    {
        var license = Product.OneLine(product.Details.License) is { } name ? $"License: {name}\n" : "";
        return "Metadata-Version: 2.1\n"
            + $"Name: {product.Name}\n"
            + $"Version: {Pep440(product.Version)}\n"
            + $"Summary: {product.Summary}\n"
            + license;
    }

    private static string WheelFile(string[] tags) =>
        "Wheel-Version: 1.0\nGenerator: goshim\nRoot-Is-Purelib: false\n"
        + string.Concat(tags.Select(tag => $"Tag: py3-none-{tag}\n"));

    /// <summary>The list of the wheel's files with their hashes, which names itself last and with none.</summary>
    private static PackedFile Record(string name, List<PackedFile> files)
    {
        var text = new StringBuilder();
        foreach (var file in files)
        {
            var digest = Base64Url.EncodeToString(Sha256.Digest(file.Content));
            text.Append($"{Csv(file.Name)},sha256={digest},{file.Content.Length}\n");
        }
        return PackedFile.OfText(name, $"{text}{name},,\n");
    }

    private static string Csv(string name) =>
        name.AsSpan().ContainsAny(',', '"') ? $"\"{name.Replace("\"", "\"\"")}\"" : name;

    private static string[] Tags(TargetBuild build, List<PackedFile> programs) =>
        (build.Platform.OS, build.Platform.Arch) switch
        {
            ("windows", "amd64" or "arm64") => [$"win_{build.Platform.Arch}"],
            ("windows", "386") => ["win32"],
            ("darwin", "amd64") => ["macosx_11_0_x86_64"],
            ("darwin", "arm64") => ["macosx_11_0_arm64"],
            ("linux", _) => LinuxTags(build, programs),
            _ => [],
        };

    private static string[] LinuxTags(TargetBuild build, List<PackedFile> programs)
    {
        if (LinuxMachine(build.Platform.Arch) is not { } machine)
            return [];
        if (build.Musl)
            return [$"musllinux_1_2_{machine}"];
        if (programs.Max(NewestGlibc) is { } minor)
            return [$"manylinux_2_{Math.Max(17, minor)}_{machine}"];
        return [$"manylinux_2_17_{machine}", $"musllinux_1_1_{machine}"];
    }

    private static string? LinuxMachine(string arch) =>
        arch switch
        {
            "amd64" => "x86_64",
            "arm64" => "aarch64",
            "386" => "i686",
            "arm" => "armv7l",
            "ppc64le" or "s390x" or "riscv64" => arch,
            _ => null,
        };

    /// <summary>The N of the highest GLIBC_2.N that a program asks for; null for a static one.</summary>
    private static int? NewestGlibc(PackedFile program)
    {
        int? newest = null;
        var marker = "\0GLIBC_2."u8;
        ReadOnlySpan<byte> rest = program.Content;
        while (rest.IndexOf(marker) is >= 0 and var at)
        {
            rest = rest[(at + marker.Length)..];
            if (Utf8Parser.TryParse(rest, out int minor, out _))
                newest = Math.Max(newest ?? 0, minor);
        }
        return newest;
    }
}
