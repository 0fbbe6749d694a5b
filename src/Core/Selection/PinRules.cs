using GoShim.Core.Formats;
using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>What a project's pin file asks for, given the go.mod or go.work that it overrides.</summary>
public sealed class PinRules(PinFinder pins, ModuleFinder modules, ModuleRules moduleRules, IReporter reporter)
{
    /// <returns>Null if there is no file, or it names no Go.</returns>
    public Choice? For(PinPlace place, GoCall call)
    {
        var pin = pins.Read(place);
        if (pin is null || call.ModuleIfReadable is not { } module)
            return pin;
        var files = modules.MembersOf(module).Prepend(module);
        pin = pin with { Bumps = [.. files.Select(BumpIn).OfType<MinimumGoRequirement>()] };
        // A mise.lock that go.mod has overtaken is stale, as a go-toolchain.lock would be.
        if (pin.MiseLock is { } stale && (pin.CancelsBump || YieldsToGoLine(pin, module)))
        {
            var problem = $"{stale} holds {pin.Request}, but {module.Path} asks for a later Go; ignoring it";
            reporter.Warn(problem, $"run `{PinFileChoice.MoveMiseLock}`");
            pin = pin with { Request = pin.Written, MiseLock = null };
        }
        return YieldsToGoLine(pin, module) && moduleRules.For(call) is { } line ? line with { Overruled = pin } : pin;
    }

    /// <summary>Under its own manager, a Go that is too old for the go line would switch to a newer one.</summary>
    private static bool YieldsToGoLine(PinFileChoice pin, ModuleFile module) =>
        pin is { Declaration.Kind: DeclarationKind.OtherManagersPin, Request: ExactRequest or SeriesRequest }
        && module.GoVersion is { CanSwitch: true } goLine
        && pin.Request.Ceiling! < goLine;

    /// <summary>`go get` and the update bots deliver a security fix by raising the `toolchain` line.</summary>
    private static MinimumGoRequirement? BumpIn(ModuleFile file) =>
        file.Toolchain is { } line && GoRelease.FromName(line.Value)?.Version is { } version && version == file.Demand
            ? new($"the `toolchain` line at {file.Path}:{line.Number}", version, RequirementScope.Module)
            : null;
}
