namespace GoShim.Automation;

/// <summary>A script that ships inside goshim, with @NAME@ wherever a value goes.</summary>
internal static class Template
{
    public static string Fill(string resource, params (string Name, string Value)[] values)
    {
        using var reader = new StreamReader(typeof(Template).Assembly.GetManifestResourceStream(resource)!);
        return values.Aggregate(reader.ReadToEnd(), (text, value) => text.Replace($"@{value.Name}@", value.Value));
    }
}
