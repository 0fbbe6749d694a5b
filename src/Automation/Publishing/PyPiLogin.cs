using GoShim.Core.Network;
using GoShim.Core.Processes;

namespace GoShim.Automation.Publishing;

/// <summary>
/// Credentials from twine's variables or from uv's. Either set works with whichever program is installed.
/// </summary>
internal sealed record PyPiLogin(string Name, string Password)
{
    public const string TwinePassword = "TWINE_PASSWORD";
    public static readonly string[] UvPasswords = ["UV_PUBLISH_TOKEN", "UV_PUBLISH_PASSWORD"];
    public static readonly string[] Passwords = [TwinePassword, .. UvPasswords];

    public Header AsHeader =>
        new("Authorization", "Basic " + Convert.ToBase64String(Encoding.UTF8.GetBytes($"{Name}:{Password}")));

    public List<VariableChange> ForTwine => [new("TWINE_USERNAME", Name), new(TwinePassword, Password)];

    public List<VariableChange> ForUv => [new("UV_PUBLISH_USERNAME", Name), new("UV_PUBLISH_PASSWORD", Password)];

    /// <returns>Null if no variable holds a password.</returns>
    public static PyPiLogin? From(DestinationSettings settings)
    {
        if (settings.Token(Passwords) is not { } password)
            return null;
        var name = settings.Variable("TWINE_USERNAME") ?? settings.Variable("UV_PUBLISH_USERNAME") ?? "__token__";
        return new(name, password);
    }

    public override string ToString() => Name;
}
