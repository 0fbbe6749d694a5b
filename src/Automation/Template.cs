namespace GoShim.Automation;

/// <summary>A script that ships inside goshim, with @NAME@ wherever a value goes.</summary>
internal static class Template
{
    public static string Fill(string resource, Dictionary<string, string> values)
    {
        using var reader = new StreamReader(typeof(Template).Assembly.GetManifestResourceStream(resource)!);
        // Replace in one pass, so that an @NAME@ inside a value is not replaced too.
        var text = new StringBuilder();
        var pieces = reader.ReadToEnd().Split('@');
        for (var index = 0; index < pieces.Length; index++)
        {
            if (index > 0 && index + 1 < pieces.Length && values.TryGetValue(pieces[index], out var value))
                text.Append(value).Append(pieces[++index]);
            else
                text.Append(index == 0 ? "" : "@").Append(pieces[index]);
        }
        return text.ToString();
    }
}
