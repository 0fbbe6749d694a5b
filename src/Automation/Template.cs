namespace GoShim.Automation;

/// <summary>A script that ships inside goshim, with @NAME@ wherever a value goes.</summary>
internal static class Template
{
    public static string Fill(string resource, Dictionary<string, string> values)
    {
        using var reader = new StreamReader(typeof(Template).Assembly.GetManifestResourceStream(resource)!);
        var text = reader.ReadToEnd();
        foreach (var (name, value) in values)
            text = text.Replace($"@{name}@", value);
        return text;
    }
}
