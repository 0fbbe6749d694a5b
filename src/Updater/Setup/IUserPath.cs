namespace GoShim.Updater.Setup;

/// <summary>Where the system keeps the user's PATH.</summary>
public interface IUserPath
{
    /// <summary>Puts the home's bin folder first on PATH, and records how to undo that.</summary>
    /// <returns>The places that changed.</returns>
    List<string> Add();

    /// <summary>What <see cref="Remove"/> would do.</summary>
    RemovalPlan PlanRemoval();

    /// <returns>What it did.</returns>
    RemovalPlan Remove();

    /// <returns>Another `go` that a new terminal will find first, whatever the user's own PATH says.</returns>
    string? GoAhead() => null;
}
