using GoShim.Automation.Jobs;
using GoShim.Core.Installing;
using GoShim.Core.Store;
using GoShim.Core.Text;
using GoShim.Core.Trust;

namespace GoShim.Automation.Tools;

/// <summary>The cache key: all inputs of a built tool, as the text that begins its cache entry.</summary>
internal sealed record ToolKey(string Text)
{
    /// <summary>
    /// The name of the tool's cache folder. The whole key is compared too, so this need not be a strong hash.
    /// </summary>
    public string Id => Fingerprint(Text);

    /// <summary>FNV-1a. SHA-256 would load OpenSSL, which takes longer than the rest of a warm run.</summary>
    public static string Fingerprint(string text)
    {
        var hash = 0xCBF29CE484222325UL;
        foreach (var letter in text)
            hash = (hash ^ letter) * 0x100000001B3;
        return $"{hash:x16}";
    }

    /// <param name="receipt">The toolchain's; null if it has none.</param>
    public static ToolKey Of(ToolSpec tool, Toolchain toolchain, Receipt? receipt)
    {
        var text = new StringBuilder($"goshim-tool 1\n{tool} for {toolchain.Name}");
        // A Go that goshim did not install can change under the same name.
        if (toolchain.Release is null)
            text.Append($" {toolchain.Go} {File.GetLastWriteTimeUtc(toolchain.Go).Ticks}");
        // What a toolchain built on a lock file's word alone must not pass for a build of the published one.
        if (receipt is not null && Confirmations.RestsOnLockAlone(receipt))
            text.Append($" {receipt.Hash}");
        return new($"{text}\n{OptionLinesOf(tool)}");
    }

    /// <summary>A download depends on no toolchain.</summary>
    public static ToolKey OfDownload(ToolSpec tool, string sha256, string? bin) =>
        new(
            $"goshim-tool 1\n{tool.Name} {tool.Version}, prebuilt\n"
                + $"{TomlEditor.Quote($"sha256 {sha256}")}\n{TomlEditor.Quote($"bin {bin}")}\n\n"
        );

    /// <summary>The lines after the title: the options that the tool was built with.</summary>
    public string Options => Text.Split('\n', 3)[2];

    /// <summary>What <see cref="Options"/> is for any build of this tool.</summary>
    public static string OptionLinesOf(ToolSpec tool) =>
        string.Concat(OptionsOf(tool).Select(option => TomlEditor.Quote(option) + "\n")) + "\n";

    /// <summary>
    /// The inputs of a build beside the source and the toolchain. Each begins with a word for its kind.
    /// </summary>
    public static IEnumerable<string> OptionsOf(ToolSpec tool)
    {
        foreach (var tag in tool.Tags.Order(StringComparer.Ordinal))
            yield return $"tag {tag}";
        foreach (var variable in tool.Variables.OrderBy(variable => variable.Name, StringComparer.Ordinal))
            yield return $"env {variable.Name}={WithoutAddress(variable.Value)}";
        if (tool.Git is not { } git)
            yield break;
        foreach (var command in git.Build)
            yield return $"build {CommandWords.Join(command)}";
        yield return $"bin {git.Bin ?? tool.Name}";
    }

    /// <summary>An address, as in a tool's own GOPROXY, may hold a token. So only its hash is stored.</summary>
    public static string? WithoutAddress(string? value) =>
        value is not null && value.Contains("://", StringComparison.Ordinal) ? Sha256.OfText(value) : value;
}
