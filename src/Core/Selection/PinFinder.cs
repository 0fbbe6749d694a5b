using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Formats;
using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>A place where a pin file may be.</summary>
public sealed record PinPlace(string Folder, IPinFormat Format, SelectionStep Step)
{
    public string Path => System.IO.Path.Join(Folder, Format.FileName);
}

/// <summary>Looks for pin files, nearest first. Pin files in the module cache are ignored.</summary>
public sealed class PinFinder(TrackedEnvironment environment, FolderScope scope, IReporter reporter)
{
    /// <summary>
    /// The places that outrank go.mod: first along the path as it was typed, then along the path with symbolic links
    /// resolved.
    /// </summary>
    public IEnumerable<PinPlace> InProject(string? start)
    {
        foreach (var place in InProjectAlong(start))
            yield return place;
        if (start is null || start == environment.WorkingFolder || environment.RealPath(start) is not { } real)
            yield break;
        if (Paths.Same(real, start))
            yield break;
        foreach (var place in InProjectAlong(real))
            yield return place;
    }

    /// <summary>The places in the user's home folder or above the repository, which rank below go.mod.</summary>
    public IEnumerable<PinPlace> AboveProject(string? start) =>
        PlacesIn(scope.Upwards(start).SkipWhile(folder => folder.IsInProject), SelectionStep.OuterPinFile);

    /// <returns>Null if there is no file, or it names no Go.</returns>
    internal PinFileChoice? Read(PinPlace place)
    {
        var path = place.Path;
        if (Parse(path) is not { } pin)
            return null;
        var kind = place.Format is ProjectFileFormat ? DeclarationKind.OwnPin : DeclarationKind.OtherManagersPin;
        var locked = pin.Request.Fixed is null ? LockedFor(pin).Find(pin.Request.Allows) : null;
        return new(new(kind, new(place.Step, path, pin.Line), pin.Request), scope.IsUserFolder(place.Folder))
        {
            Request = locked?.Request ?? pin.Meant,
            MiseLock = locked is null ? null : pin.LockPath,
        };
    }

    /// <returns>Null if there is no such pin file, or it names no Go.</returns>
    internal PinFile? Parse(string path) =>
        environment.Files.Parsed(path, Limits.SmallFile, bytes => PinFile.Parse(path, bytes, reporter));

    /// <summary>The releases of Go in the lock that the pin file's own program keeps.</summary>
    internal List<GoRelease> LockedFor(PinFile pin) =>
        pin.LockPath is { } path
            ? environment.Files.Parsed(path, Limits.ModuleFile, bytes => MiseFormat.LockedIn(bytes, path, reporter))
                ?? []
            : [];

    /// <summary>For each pin file that names a Go version but is ignored, the reason why.</summary>
    public List<string> Ignored(string? start) =>
        [.. InProject(start).Concat(AboveProject(start)).Select(WhyIgnored).OfType<string>()];

    private static IEnumerable<PinPlace> PlacesIn(IEnumerable<Ancestor> folders, SelectionStep step)
    {
        foreach (var folder in folders)
        {
            foreach (var format in PinFile.Formats)
                yield return new(folder.Path, format, step);
        }
    }

    private IEnumerable<PinPlace> InProjectAlong(string? start) =>
        PlacesIn(scope.Upwards(start).TakeWhile(folder => folder.IsInProject), SelectionStep.PinFile);

    /// <summary>A file that cannot be read is outranked, or selection would have failed on it.</summary>
    private string? WhyIgnored(PinPlace place) =>
        GoShimException.IgnoringErrors(() =>
            place.Format.WhyIgnored(TextFile.Decode(environment.Files.Read(place.Path)), place.Path)
        );
}
