using GoShim.Core.Files;

namespace GoShim.Updater.Updating;

/// <summary>The package manager that installed a copy of goshim, and so must also update or remove it.</summary>
public sealed record PackageManager(string Name, string UpdateCommand, string RemoveCommand)
{
    /// <summary>
    /// False for a package manager that keeps each version in its own folder, and may delete that folder.
    /// </summary>
    public bool KeepsOnePath { get; private init; } = true;

    /// <returns>Null if no package manager owns this copy, so goshim may replace it.</returns>
    public static PackageManager? Of(string realPath)
    {
        var path = realPath.Replace('\\', '/');
        bool In(string part) => path.Contains(part, StringComparison.OrdinalIgnoreCase);
        bool Under(string folder) => path.StartsWith(folder, StringComparison.Ordinal);
        if (In("/mise/installs/"))
            return new("mise", "mise upgrade goshim", "mise uninstall goshim") { KeepsOnePath = false };
        if (In("asdf/installs/"))
            return new("asdf", "asdf install goshim latest", "asdf uninstall goshim") { KeepsOnePath = false };
        if (In("/aquaproj-aqua/pkgs/"))
            return new("aqua", "aqua update goshim", "aqua remove goshim") { KeepsOnePath = false };
        if (In("/node_modules/"))
            return new("npm", "npm update --global goshim", "npm uninstall --global goshim");
        if (In("/.store/"))
            return new("the .NET SDK", "dotnet tool update --global goshim", "dotnet tool uninstall --global goshim");
        if (In("/Cellar/"))
            return new("Homebrew", "brew upgrade goshim", "brew uninstall goshim");
        if (In("/pipx/"))
            return new("pipx", "pipx upgrade goshim", "pipx uninstall goshim");
        if (In("/uv/tools/") || In("/uv/archive-"))
            return new("uv", "uv tool upgrade goshim", "uv tool uninstall goshim");
        if (In("/scoop/apps/"))
            return new("Scoop", "scoop update goshim", "scoop uninstall goshim");
        if (In("/WinGet/Packages/"))
            return new("WinGet", "winget upgrade goshim", "winget uninstall goshim");
        if (In("/chocolatey/lib/"))
            return new("Chocolatey", "choco upgrade goshim", "choco uninstall goshim");
        if (Under("/nix/store/"))
            return new("Nix", "nix profile upgrade goshim", "nix profile remove goshim");
        if (Under("/usr/bin/") && File.Exists("/var/lib/dpkg/info/goshim.list"))
            return new("apt", "apt-get install --only-upgrade goshim", "apt-get remove goshim");
        if (IsFromPip(realPath))
            return new("pip", "pip install --upgrade goshim", "pip uninstall goshim");
        return null;
    }

    /// <summary>
    /// pip puts the program in PREFIX/bin, and its record in PREFIX/lib/pythonX.Y/site-packages or
    /// PREFIX/Lib/site-packages.
    /// </summary>
    private static bool IsFromPip(string path)
    {
        var library = Path.Join(Path.GetDirectoryName(Path.GetDirectoryName(path)), "lib");
        return FileReader
            .Names(library)
            .Where(name => name.StartsWith("python", StringComparison.Ordinal))
            .Append("")
            .SelectMany(python => FileReader.Names(Path.Join(library, python, "site-packages")))
            .Any(name =>
                name.StartsWith("goshim-", StringComparison.Ordinal)
                && name.EndsWith(".dist-info", StringComparison.Ordinal)
            );
    }
}
