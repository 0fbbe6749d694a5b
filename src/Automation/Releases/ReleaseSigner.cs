using GoShim.Automation.Jobs;
using GoShim.Core.Files;
using GoShim.Core.Signing;

namespace GoShim.Automation.Releases;

/// <summary>Signs a release's files with the key, with `sign-command`, or with both.</summary>
internal sealed class ReleaseSigner
{
    private readonly ReleaseSource source;
    private readonly SigningKey? key;
    private readonly string folder;
    private readonly JobConsole console;

    public ReleaseSigner(ReleaseSource source, SigningKey? key, string folder, JobConsole console)
    {
        this.source = source;
        this.key = key;
        this.folder = folder;
        this.console = console;
        if (source.SignsAll && key is null && source.SignCommand is null)
            console.Reporter.Warn(
                "`sign` is \"all\", but there is nothing to sign with",
                "give --key, or set `sign-command`"
            );
    }

    /// <summary>The names of the signature files, as far as they can be known without running `sign-command`.</summary>
    public IEnumerable<string> PlannedNames(Manifest manifest)
    {
        var packages = source.SignsAll ? manifest.Files : [];
        foreach (var name in packages.Append(manifest.ChecksumsName))
        {
            if (key is not null)
                yield return name + ".sig";
            if (source.SignCommand is { } command)
                yield return command.SignatureOf(name);
        }
        if (key is not null)
            yield return manifest.ChecksumsName + ".signers";
    }

    /// <returns>The names of the files that signing added.</returns>
    public List<string> SignPackages(IReadOnlyList<string> packages)
    {
        foreach (var name in source.SignsAll ? packages : [])
        {
            var path = Path.Join(folder, name);
            if (key is not null)
                File.WriteAllText(path + ".sig", key.Sign(File.ReadAllBytes(path)) + "\n");
            RunCommand(name);
        }
        return [.. FileReader.Names(folder).Except(packages).Order(StringComparer.Ordinal)];
    }

    public void SignChecksums(string name)
    {
        if (key is not null)
            new ReleaseFolder(folder, name).Sign(key);
        var before = FileReader.Names(folder);
        RunCommand(name);
        new WrittenFiles(folder).Add(FileReader.Names(folder).Except(before));
    }

    /// <summary>
    /// Runs `sign-command` for one file. Any extra file that the command writes, such as a certificate, gets the signed
    /// file's name as a prefix.
    /// </summary>
    private void RunCommand(string name)
    {
        using var withheld = Tokens.Withhold(source.Spec, except: Tokens.IdentityToken);
        var before = FileReader.Names(folder);
        source.SignCommand?.Run(Path.Join(folder, name), source.BuildRequest.Checkout.Folder, console.Errors);
        foreach (var added in FileReader.Names(folder).Except(before))
        {
            if (!added.StartsWith(name + ".", StringComparison.Ordinal))
                File.Move(Path.Join(folder, added), Path.Join(folder, $"{name}.{added}"));
        }
    }
}
