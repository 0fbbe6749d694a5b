namespace GoShim.Core.Selection;

/// <summary>
/// Marks the errors that come of what a go.mod or go.work asks for. Such an error must not block its own repair.
/// </summary>
public static class UnmetModule
{
    private const string Advice = "`go +stable` runs here whatever the file says, and `go mod edit` can change it";

    public static bool IsCauseOf(GoShimException error) =>
        error.Hint?.EndsWith(Advice, StringComparison.Ordinal) == true;

    public static void MarkIfFrom(Choice choice, GoShimException error)
    {
        if (choice.Reason is { Step: SelectionStep.Module, File: not null })
            Mark(error);
    }

    internal static void Mark(GoShimException error)
    {
        if (!IsCauseOf(error))
            error.Hint = error.Hint is null ? Advice : $"{error.Hint}; {Advice}";
    }
}
