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
        var (suffix, local) =
            label == "" ? ("", "")
            : kind is not null && number.All(char.IsAsciiDigit)
                ? (kind + (number.TrimStart('0') is { Length: > 0 } digits ? digits : "0"), "")
            : (".dev0", label);
        local = string.Join(
            '.',
            $"{local}.{version.Build}".ToLowerInvariant().Split(['.', '-'], StringSplitOptions.RemoveEmptyEntries)
        );
        return version.Core + suffix + (local == "" ? "" : "+" + local);
    }

    public bool Write(Product product, TargetBuild build, string folder)
    {
        var programs = build.Files.ToList();
        if (Tags(build, programs) is not { Length: > 0 } tags)
            return false;
        var stem =
            $"{string.Join('_', product.Name.ToLowerInvariant().Split(['-', '_', '.', '+'], StringSplitOptions.RemoveEmptyEntries))}-{Pep440(product.Version)}";
        var (info, license) = (
            $"{stem}.dist-info",
            Product.OneLine(product.Details.License) is { } name ? $"License: {name}\n" : ""
        );
        List<PackedFile> files =
        [
            .. programs.Select(file => file.Under($"{stem}.data/scripts")),
            .. StableArchives
                .Sorted(product.Extras)
                .Select(file => file.Under($"{stem}.data/data/share/doc/{product.Name}")),
            PackedFile.OfText(
                $"{info}/METADATA",
                $"Metadata-Version: 2.1\nName: {product.Name}\nVersion: {Pep440(product.Version)}\nSummary: {product.Summary}\n{license}"
            ),
            PackedFile.OfText(
                $"{info}/WHEEL",
                $"Wheel-Version: 1.0\nGenerator: goshim\nRoot-Is-Purelib: false\n{string.Concat(tags.Select(tag => $"Tag: py3-none-{tag}\n"))}"
            ),
        ];
        var record = files.Select(file =>
            $"{Csv(file.Name)},sha256={Base64Url.EncodeToString(Sha256.Digest(file.Content))},{file.Content.Length}\n"
        );
        files.Add(PackedFile.OfText($"{info}/RECORD", $"{string.Concat(record)}{info}/RECORD,,\n"));
        File.WriteAllBytes(
            Path.Join(folder, $"{stem}-py3-none-{string.Join('.', tags)}.whl"),
            StableArchives.Zip(files, product.Time)
        );
        return true;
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
            ("linux", var arch) when LinuxMachine(arch) is { } machine => build.Musl ? [$"musllinux_1_2_{machine}"]
            : programs.Max(NewestGlibc) is { } minor ? [$"manylinux_2_{Math.Max(17, minor)}_{machine}"]
            : [$"manylinux_2_17_{machine}", $"musllinux_1_1_{machine}"],
            _ => [],
        };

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
        for (ReadOnlySpan<byte> rest = program.Content; rest.IndexOf(marker) is >= 0 and var at; )
        {
            rest = rest[(at + marker.Length)..];
            if (Utf8Parser.TryParse(rest, out int minor, out _))
                newest = Math.Max(newest ?? 0, minor);
        }
        return newest;
    }
}
