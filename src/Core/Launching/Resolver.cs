using GoShim.Core.Network;
using GoShim.Core.Selection;
using GoShim.Core.Versions;

namespace GoShim.Core.Launching;

/// <summary>
/// Turns a choice into one exact release: on this machine if that can be done, else by the network. It installs
/// nothing.
/// </summary>
public sealed class Resolver(LocalResolver local, Lazy<OnlineSupply> online, StandIns standIns, AgeLimit ageLimit)
{
    /// <param name="needs">The least that may stand in, when the choice is the default and is for a go line.</param>
    public Resolution Resolve(Choice choice, GoVersion? needs = null)
    {
        try
        {
            return local.Resolve(choice) ?? ResolveOnline(choice, needs);
        }
        catch (GoShimException error)
        {
            UnmetModule.MarkIfFrom(choice, error);
            throw;
        }
    }

    /// <returns>Null if it cannot be settled, and nothing may stand in.</returns>
    internal Resolution? TryResolve(Choice choice, GoVersion? needs = null)
    {
        try
        {
            return Resolve(choice, needs);
        }
        catch (SourceException failure) when (failure.Kind != SourceFailure.Rejected)
        {
            return null;
        }
    }

    /// <summary>For a choice that this machine could not settle.</summary>
    private Resolution ResolveOnline(Choice choice, GoVersion? needs = null)
    {
        if (choice.InDependency)
            return ForDependency(choice);
        if (local.PreferredWorthTrying(choice) is not { } preferred)
            return ByOwnRequest(choice, needs);
        var byDefault = TryResolve(preferred, choice.Needs)?.InPlaceOf(choice);
        return byDefault ?? local.ByOwnRequest(choice) ?? ByOwnRequest(choice, needs);
    }

    /// <summary>Nothing at all is installed, so the default is needed whatever the dependency says.</summary>
    private Resolution ForDependency(Choice choice)
    {
        var resolution = ResolveOnline(choice.Preferred!);
        ageLimit.Require(resolution.Version, choice);
        return resolution;
    }

    private Resolution ByOwnRequest(Choice choice, GoVersion? needs)
    {
        var request = ageLimit.Narrow(choice);
        try
        {
            return local.Adopt(choice, request, online.Value.Newest(choice, request));
        }
        catch (GoShimException failure)
        {
            if (standIns.ForUnresolved(choice, failure, needs) is { } standIn)
                return standIn;
            throw;
        }
    }
}
