namespace GoShim.Automation;

/// <summary>A script that ships inside goshim, with @NAME@ wherever a value goes.</summary>
internal static class Template
{
    public static string Fill(string resource, Dictionary<string, string> values)
    {
        using var reader = new StreamReader(typeof(Template).Assembly.GetManifestResourceStream(resource)!);
        // In one pass, so that nothing in a value is taken for a name.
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
