using GoShim.Core.Reports;
using GoShim.Core.Selection;
using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Core.Editing;

/// <summary>What `upgrade` reports of one request, pin file, lock file or branch.</summary>
public record Upgrade(string What, string From, string To)
{
    /// <summary>The lines that change in a pin file, a go.mod or a go.work; null for any other upgrade.</summary>
    public TextChange? Edit { get; init; }

    /// <summary>The lock file that is rewritten, if there is one.</summary>
    public string? Lock { get; init; }
}

/// <summary>A change to a newer release. Nothing happens until <see cref="MoveApplier"/> gets it.</summary>
public abstract record Move(string What, GoRelease Old, GoRelease New) : Upgrade(What, Old.Name, New.Name);

/// <summary>A series or `stable` means an installed release, so it moves when a newer one is installed.</summary>
public sealed record RequestMove(Request Request, GoRelease Old, GoRelease New, Reason AskedBy)
    : Move($"{Request}", Old, New);

/// <summary>An edit of a project's deciding declaration, of its lock, or of both.</summary>
/// <param name="MayRaise">True if the user allowed an edit of the declaration.</param>
public sealed record ProjectMove(string What, GoRelease Old, GoRelease New, SurveyedModule Module, bool MayRaise)
    : Move(What, Old, New)
{
    /// <summary>The content of the files that the move was worked out from.</summary>
    internal Dictionary<string, byte[]?> Basis { get; init; } = [];
}
