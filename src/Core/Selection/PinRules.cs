using GoShim.Core.Formats;
using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>What a project's pin file asks for, given the go.mod or go.work that it overrides.</summary>
public sealed class PinRules(PinFinder pins, ModuleRules moduleRules, IReporter reporter)
{
    /// <returns>Null if there is no file, or it names no Go.</returns>
    public Choice? For(PinPlace place, GoCall call)
    {
        var pin = pins.Read(place);
        if (pin is null || call.ModuleIfReadable is not { } module)
            return pin;
        pin = WithBump(pin, module);
        return YieldsToGoLine(pin, module) && moduleRules.For(call) is { } line ? line with { Overruled = pin } : pin;
    }

    /// <summary>Under its own manager, a Go that is too old for the go line would switch to a newer one.</summary>
    private static bool YieldsToGoLine(PinFileChoice pin, ModuleFile module) =>
        pin is { Declaration.Kind: DeclarationKind.OtherManagersPin, Request: ExactRequest or SeriesRequest }
        && module.GoVersion is { CanSwitch: true } goLine
        && pin.Request.Ceiling! < goLine;

    /// <summary>`go get` and the update bots deliver a security fix by raising the `toolchain` line.</summary>
    private PinFileChoice WithBump(PinFileChoice pin, ModuleFile module)
    {
        if (module.Toolchain is not { } line || GoRelease.FromName(line.Value) is not { Version: var version })
            return pin;
        if (version != module.Demand)
            return pin;
        var cause = $"the `toolchain` line at {module.Path}:{line.Number}";
        pin = pin with { Bump = new(cause, version, RequirementScope.Module) };
        if (pin is not { MiseLock: { } stale, CancelsBump: true })
            return pin;
        reporter.Warn(
            $"{stale} holds {pin.Request}, but {pin.Bump}; ignoring it",
            $"run `{PinFileChoice.MoveMiseLock}`"
        );
        return pin with { Request = pin.Written, MiseLock = null };
    }
}
