using GoShim.Core.Configuration;
using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>Chooses the default toolchain, which runs when a project's files do not select one.</summary>
public sealed class DefaultRule(Settings settings, PinFinder pins)
{
    public Choice For(GoCall call)
    {
        if (call.GoToolchainForSelection is { Least: { } name } setting)
            return new(name, new(SelectionStep.Default, setting.Value.Place));
        var source = settings.Describe(Setting.DefaultRequest);
        var request = Request.Parse(settings[Setting.DefaultRequest].Text, source);
        return new(request, new(SelectionStep.Default, source));
    }

    /// <summary>A pin file above the project acts as the default for every folder below it.</summary>
    public Choice OrOuterPin(GoCall call) =>
        pins.AboveProject(call.Folder).Select(pins.Read).OfType<Choice>().FirstOrDefault() ?? For(call);
}
