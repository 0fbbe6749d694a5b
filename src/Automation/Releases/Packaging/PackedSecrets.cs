using GoShim.Core;
using GoShim.Core.Signing;

namespace GoShim.Automation.Releases.Packaging;

/// <summary>Keeps private keys out of a release.</summary>
internal static class PackedSecrets
{
    /// <summary>Refuses a file that is a private key of any kind, or that has the signing key anywhere in it.</summary>
    public static void RequireNoneAmong(IEnumerable<PackedFile> files, SigningKey? key, string hint)
    {
        if (
            files.FirstOrDefault(file => SigningKeys.IsPrivateKey(file.Content) || key?.IsIn(file.Content) == true) is
            { } secret
        )
            throw new GoShimException($"{secret.Name} holds a private key, so it is not packed", hint);
    }

    /// <summary>A program may embed keys of its own, so only the signing key is looked for.</summary>
    public static void RequireNoKeyIn(TargetBuild build, SigningKey? key)
    {
        if (
            key is not null
            && build.Programs.FirstOrDefault(program => key.IsIn(File.ReadAllBytes(program.Path))) is { } leak
        )
            throw new GoShimException(
                $"the program {leak.Name} embeds the signing key, so it is not packed",
                "take the key out of the repository, and make a new one with `goshim release keygen`"
            );
    }
}
