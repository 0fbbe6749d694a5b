using GoShim.Core.Configuration;
using GoShim.Core.Network;
using GoShim.Core.Selection;
using GoShim.Core.Versions;

namespace GoShim.Core.Upkeep;

/// <summary>Sets the `default` setting, and says if something will keep it from applying.</summary>
public sealed class DefaultChanger(
    RequestChecker requests,
    Settings settings,
    Selector selector,
    TrackedEnvironment environment,
    IReporter reporter
)
{
    /// <returns>The request that was saved. For a version range, only its series is saved.</returns>
    public Request Set(Request request)
    {
        if (request is SeriesRequest range)
            request = new SeriesRequest(range.Series);
        if (request is not ChannelRequest)
            RequireUsableIfReachable(request);
        settings.Save(Setting.DefaultRequest, [$"{request}"]);

        // The user's home folder is in no project, so what overrides the default there overrides it in most folders.
        var winner = selector.SelectIn(environment.UserFolder);
        if (winner.Request != request && winner.Reason.Step != SelectionStep.Module)
            reporter.Warn(
                $"{winner.Reason} overrides it with {winner.Request}",
                "remove that for the new default to apply"
            );
        return request;
    }

    private void RequireUsableIfReachable(Request request)
    {
        try
        {
            requests.RequireAllowed(request, OldestRule.Usual);
        }
        catch (SourceException failure) when (failure.Kind == SourceFailure.Unreachable)
        {
            reporter.Warn($"cannot check that {request} exists: {failure.Cause}");
        }
    }
}
