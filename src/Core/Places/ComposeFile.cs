namespace GoShim.Core.Places;

/// <summary>
/// Finds the `golang` image in a compose file. Its variables come from outside, so only defaults are known.
/// </summary>
internal sealed class ComposeFile(YamlValue root, Interpolation variables)
{
    public IEnumerable<Mention> Mentions() => root["services"].Members.Values.SelectMany(InService);

    /// <summary>
    /// A build argument overrides the Dockerfile's default. By these names, it is the image's version.
    /// </summary>
    private static Mention? OfArgument(string name, TracedText value)
    {
        if (name is "GO_VERSION" or "GOLANG_VERSION" or "GOVERSION")
            return Mention.OfImage(TracedText.Join([TracedText.Near(value.Origins[0].Offset, "golang:"), value]));
        return value.Text.Contains("golang:", StringComparison.Ordinal) ? Mention.OfImage(value) : null;
    }

    /// <summary>They are a mapping, or a list of NAME=VALUE.</summary>
    private static IEnumerable<(string Name, TracedText? Value)> ArgumentsOf(YamlValue arguments)
    {
        foreach (var (name, value) in arguments.Members)
            yield return (name, value.Scalar);
        foreach (var pair in arguments.Items.Select(item => item.Scalar).OfType<TracedText>())
        {
            if (pair.Text.IndexOf('=') is var sign and > 0)
                yield return (pair.Text[..sign], pair[(sign + 1)..]);
        }
    }

    private IEnumerable<Mention> InService(YamlValue service) =>
        ArgumentsOf(service["build"]["args"])
            .SelectMany(argument => Mention.AllIn(argument.Value, Fill, value => OfArgument(argument.Name, value)))
            .Concat(Mention.AllIn(service["image"].Scalar, Fill, Mention.OfImage));

    private List<TracedText> Fill(TracedText text) => variables.OfShell(text, _ => []);
}
