using GoShim.Core;
using GoShim.Core.Versions;

namespace GoShim.Automation.Releases;

public enum VersionPart
{
    Major,
    Minor,
    Patch,
}

/// <summary>Makes the next annotated tag. It pushes nothing.</summary>
public sealed class VersionBumper(ReleaseFinder releases, IReporter reporter)
{
    /// <summary>
    /// The next version. A prerelease is followed by its own final release, if that is a step of the requested size:
    /// 1.3.0-rc.1 becomes 1.3.0 for a minor or patch bump, and 2.0.0 for a major bump.
    /// </summary>
    public static SemanticVersion Next(SemanticVersion last, VersionPart part)
    {
        var numbers = last.Core.Split('.');
        var at = (int)part;
        var isAlreadyThere = last.IsPrerelease && numbers[(at + 1)..].All(number => number == "0");
        if (!isAlreadyThere)
            numbers[at] = $"{decimal.Parse(numbers[at]) + 1}";
        Array.Fill(numbers, "0", at + 1, numbers.Length - at - 1);
        return new(string.Join('.', numbers), "", "");
    }

    public VersionTag Bump(VersionPart part, bool dryRun)
    {
        var checkout = releases.Checkout;
        if (checkout.DescribeUncommitted() is { } changes)
            throw new GoShimException($"{changes}, and a tag is for a commit", "commit first");
        if (checkout.TagsAt("HEAD").Find(tag => !tag.Version.IsPrerelease) is { } own)
            throw new GoShimException($"HEAD is {own.Name} already", "commit something new first");

        // Only this branch's tags count, so a fix on an old branch gets that branch's next patch.
        var last = checkout.TagsUpTo("HEAD").FirstOrDefault();
        var version = Next(last?.Version ?? new("0.0.0", "", ""), part);
        var lead = last is null ? checkout.TagPrefix + "v" : last.Name[..^$"{last.Version}".Length];
        var next = new VersionTag(lead + version, version);
        if (checkout.TagOf(version) is { } taken)
            throw new GoShimException($"{taken.Name} exists, on another branch", "merge that, or bump another part");
        CheckAgainstModulePath(next, lead);
        if (!dryRun)
            checkout.Annotate(next.Name);
        return next;
    }

    /// <summary>
    /// Go rejects a tag whose major version is not the one that the module's path ends in. A program that nobody gets
    /// with `go install` may go past v1 with no such ending, so that is only a warning.
    /// </summary>
    /// <param name="lead">What a tag has before its numbers.</param>
    private void CheckAgainstModulePath(VersionTag next, string lead)
    {
        var version = next.Version;
        var major = "v" + version.Core.Split('.')[0];
        if (releases.ModulePath is not { } path)
            return;
        var separator = path.StartsWith("gopkg.in/", StringComparison.Ordinal) ? '.' : '/';
        var ending = path[(path.LastIndexOf(separator) + 1)..];
        var namesMajor = ending is ['v', _, ..] && ending.Skip(1).All(char.IsAsciiDigit) && ending != path;
        if (namesMajor && ending != major)
        {
            var first = $"{ending[1..]}.0.0";
            var command =
                Next(version, VersionPart.Major).Core == first
                    ? "goshim release bump major"
                    : $"git tag -a {lead}{first}";
            throw new GoShimException(
                $"the module is {path}, so Go would reject the tag {next.Name}",
                $"for its first {ending} release, run `{command}`; or correct its path in go.mod"
            );
        }
        if (namesMajor || major is "v0" or "v1")
            return;
        reporter.Warn(
            $"the module is {path}, so `go install` will not find {version.Tag}",
            $"end its path in go.mod with /{major}"
        );
    }
}
