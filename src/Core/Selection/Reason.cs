namespace GoShim.Core.Selection;

/// <summary>The places that can ask for a toolchain, highest priority first.</summary>
public enum SelectionStep
{
    Switch,
    Argument,
    Variable,
    GoToolchain,
    OwnTree,
    PinFile,
    Module,
    OuterPinFile,
    Default,
}

/// <summary>Where a request came from: a file and line, a variable, a setting or an argument.</summary>
public sealed record Reason(SelectionStep Step, string Source, int Line = 0)
{
    public string? File => Line > 0 ? Source : null;

    public bool IsPin =>
        Step is SelectionStep.Argument or SelectionStep.Variable or SelectionStep.PinFile or SelectionStep.OuterPinFile;

    /// <summary>True for a line of go.mod or go.work.</summary>
    public bool IsModuleFile => Step == SelectionStep.Module && File is not null;

    public static Reason CommandLine => new(SelectionStep.Argument, "the command line");

    public static Reason OwnTree => new(SelectionStep.OwnTree, "the working folder, which is inside that toolchain");

    public override string ToString() => Line > 0 ? $"{Source}:{Line}" : Source;
}
